// Makes each approved invoice's status follow its charges. It never calls Shopify.

import { sumOf } from "@/domain/collections";
import { uncollected } from "@/domain/invoices/figures";
import { TO_COLLECT } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import { isBilledDirectly } from "@/domain/platforms";
import { INVOICE_CHARGE } from "@/server/charges/operations";
import { followDirectInvoices } from "@/server/payments/follow-payment";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { Billing } from "@/server/subscriptions/load-billing";
import { offsetByBalance } from "./balance";
import { type Collection, planCollection } from "./plan-collection";
import {
  advanceInvoice,
  asStored,
  describeInvoice,
  recordOnInvoice,
  type StoredInvoice,
} from "./stored-invoice";

export interface Outstanding {
  invoice: StoredInvoice;
  next: Collection;
}

/** After a restore from a backup, Shopify holds records of ours that no invoice knows. They pay before anything is posted. */
async function claimStrayCharges(tx: Tx, invoice: StoredInvoice): Promise<void> {
  const { id: invoiceId, merchantId, currency } = invoice;
  const strays = await tx.charge.findMany({
    where: {
      merchantId,
      currency,
      invoiceId: null,
      isOurs: true,
      kind: { in: ["usage", "event", "one_time"] },
      status: { in: ["active", "pending"] },
    },
    orderBy: { createdAt: "asc" },
  });
  let left = uncollected(invoice).minor;
  for (const { id, amount } of strays.filter(
    ({ kind, name }) => kind !== "one_time" || INVOICE_CHARGE.test(name),
  )) {
    if (left <= 0n) return;
    await tx.charge.update({ where: { id }, data: { invoiceId } });
    left -= amount;
  }
}

/** How what is left of an invoice can be collected, given its charges so far, oldest first. */
export function nextStep(
  billing: Billing,
  invoice: StoredInvoice,
  charges: readonly Charge[],
  now: Date,
): Collection {
  const plan = planCollection(billing, uncollected(invoice), now);
  const last = charges.at(-1);
  if (last?.status === "creating")
    return { by: "waiting", obstacle: "A charge is on its way to Shopify. If it stays so, see Operations." };
  if (last?.status === "pending" && last.kind === "event") return { by: "waiting" };
  if (last?.status === "pending" && billing.merchant.block !== "uninstalled")
    return { by: "waiting", obstacle: "The merchant has yet to approve the one-time charge." };
  // A merchant who has said no, or nothing, is not asked again by a machine.
  if (plan.by === "one_time" && last?.kind === "one_time" && last.status !== "active")
    return { ...plan, obstacle: "The last one-time charge was not approved. Ask again, or write it off." };
  return plan;
}

async function follow(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  known: StoredInvoice,
): Promise<Outstanding | null> {
  await claimStrayCharges(tx, known);
  const charges = await tx.charge.findMany({ where: { invoiceId: known.id }, orderBy: { number: "asc" } });
  const collected = sumOf(charges, ({ status, amount }) => (status === "active" ? amount : 0n));
  const isUnderWay = charges.some(({ status }) => status === "creating" || status === "pending");
  const carried =
    known.carried + (isUnderWay ? 0n : await offsetByBalance(tx, billing, { ...known, collected }));
  const invoice = { ...known, collected, carried };
  const left = uncollected(invoice);
  const next = left.minor > 0n ? nextStep(billing, invoice, charges, ctx.clock.now()) : null;

  if (!next || next.by === "carrying") {
    await advanceInvoice(tx, invoice, collected > 0n ? "finish" : "carry", {
      collected,
      carried: carried + left.minor,
      obstacle: null,
    });
    const moved = money(carried + left.minor, left.currency);
    const rest = moved.minor === 0n ? "" : `, and moved ${formatMoney(moved)} to the merchant's balance`;
    const summary = `Collected ${formatMoney(money(collected, left.currency))} of ${describeInvoice(invoice)}${rest}`;
    await recordOnInvoice(tx, ctx, invoice, { kind: "invoice.collected", summary });
    return null;
  }
  if (collected > known.collected) {
    const summary = `Collected part of ${describeInvoice(invoice)}. ${formatMoney(left)} is still owed`;
    await recordOnInvoice(tx, ctx, invoice, { kind: "invoice.partly_collected", summary });
  }
  const obstacle = "obstacle" in next ? (next.obstacle ?? null) : null;
  const isCharged = isUnderWay || collected > 0n;
  const step = isCharged ? "collect" : invoice.status === "collecting" ? "reopen" : null;
  const data = { collected, carried, obstacle };
  const updated = step
    ? await advanceInvoice(tx, invoice, step, data)
    : asStored(await tx.invoice.update({ where: { id: invoice.id }, data }));
  return { invoice: updated, next };
}

/** Call it under the merchant's lock. Returns what is still to collect, oldest first. */
export async function followCollection(tx: Tx, ctx: Context, billing: Billing): Promise<Outstanding[]> {
  if (isBilledDirectly(billing.merchant)) return followDirectInvoices(tx, ctx, billing).then(() => []);
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: TO_COLLECT } },
    orderBy: { number: "asc" },
  });
  const outstanding = [];
  for (const invoice of invoices) outstanding.push(await follow(tx, ctx, billing, asStored(invoice)));
  return outstanding.filter((each) => each !== null);
}
