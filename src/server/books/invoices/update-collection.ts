// Updates each approved invoice's status from its charges. Nothing in this file calls Shopify.

import { sumOf } from "@/domain/collections";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { AWAITING_COLLECTION } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import {
  type BillingChannel,
  type CollectionStep,
  channelOf,
  type OutstandingInvoice,
} from "@/server/books/billing-channel";
import { linkOrphanChargesToInvoice } from "@/server/books/charges";
import { asStoredInvoice, describeInvoice, type StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import { advanceInvoice, auditInvoice, saveInvoice } from "./advance-invoice";
import { balanceAvailableFor } from "./balance";

/**
 * Returns the next step in collecting the rest of an invoice. `charges` are its charges so far, oldest first.
 */
export function nextCollectionStep(
  channel: BillingChannel,
  billing: Billing,
  invoice: StoredInvoice,
  charges: readonly Charge[],
  now: Date,
): CollectionStep {
  const plan = channel.planCollection(billing, uncollectedAmount(invoice), now);
  const last = charges.at(-1);
  if (last?.status === "creating")
    return {
      by: "waiting",
      obstacle: "A charge is on its way to Shopify. If it does not finish soon, check it under Operations.",
    };
  if (last?.status === "pending" && last.kind === "event") return { by: "waiting" };
  if (last?.status === "pending" && billing.merchant.block !== "uninstalled")
    return { by: "waiting", obstacle: "The merchant has yet to approve the one-time charge." };
  // If the merchant declined or ignored a one-time charge, another is requested only when finance asks.
  if (plan.by === "one_time" && last?.kind === "one_time" && last.status !== "active")
    return {
      ...plan,
      obstacle:
        "The last one-time charge was not approved. Ask the merchant again, or write off the invoice.",
    };
  return plan;
}

/**
 * Updates one invoice from its charges and the merchant's balance. Returns null if nothing is left to
 * collect.
 */
async function updateInvoiceFromCharges(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  known: StoredInvoice,
): Promise<OutstandingInvoice | null> {
  await linkOrphanChargesToInvoice(tx, known);
  const charges = await tx.charge.findMany({ where: { invoiceId: known.id }, orderBy: { number: "asc" } });
  const collected = sumOf(charges, ({ status, amount }) => (status === "active" ? amount : 0n));
  const isUnderWay = charges.some(({ status }) => status === "creating" || status === "pending");
  const carried =
    known.carried + (isUnderWay ? 0n : await balanceAvailableFor(tx, billing, { ...known, collected }));
  const invoice = { ...known, collected, carried };
  const left = uncollectedAmount(invoice);
  const next =
    left.minor > 0n
      ? nextCollectionStep(channelOf(ctx, billing.merchant), billing, invoice, charges, ctx.clock.now())
      : null;

  if (!next || next.by === "carrying") {
    await advanceInvoice(tx, invoice, collected > 0n ? "finish" : "carry", {
      collected,
      carried: carried + left.minor,
      obstacle: null,
    });
    const moved = money(carried + left.minor, left.currency);
    const rest = moved.minor === 0n ? "" : `, and moved ${formatMoney(moved)} to the merchant's balance`;
    const summary = `Collected ${formatMoney(money(collected, left.currency))} of ${describeInvoice(invoice)}${rest}`;
    await auditInvoice(tx, ctx, invoice, { kind: "invoice.collected", summary });
    return null;
  }
  if (collected > known.collected) {
    const summary = `Collected part of ${describeInvoice(invoice)}. ${formatMoney(left)} is still owed`;
    await auditInvoice(tx, ctx, invoice, { kind: "invoice.partly_collected", summary });
  }
  const obstacle = "obstacle" in next ? (next.obstacle ?? null) : null;
  const isCharged = isUnderWay || collected > 0n;
  const step = isCharged ? "collect" : invoice.status === "collecting" ? "reopen" : null;
  const data = { collected, carried, obstacle };
  const updated = step ? await advanceInvoice(tx, invoice, step, data) : await saveInvoice(tx, invoice, data);
  return { invoice: updated, next };
}

/**
 * Updates each approved invoice from its charges, and returns the invoices with something left to collect,
 * oldest first. It is `updateCollection` for the channels that collect by charging.
 */
export async function updateInvoicesFromCharges(
  tx: Tx,
  ctx: Context,
  billing: Billing,
): Promise<OutstandingInvoice[]> {
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: AWAITING_COLLECTION } },
    orderBy: { number: "asc" },
  });
  const outstanding = [];
  for (const invoice of invoices)
    outstanding.push(await updateInvoiceFromCharges(tx, ctx, billing, asStoredInvoice(invoice)));
  return outstanding.filter((each) => each !== null);
}

/**
 * Has the merchant's channel update their approved invoices from what has been collected. Call it under the
 * merchant's lock.
 */
export function updateCollection(tx: Tx, ctx: Context, billing: Billing): Promise<OutstandingInvoice[]> {
  return channelOf(ctx, billing.merchant).updateCollection(tx, ctx, billing);
}
