import { uncollected } from "@/domain/invoices/figures";
import { invoiceName, TO_COLLECT } from "@/domain/invoices/lifecycle";
import { coveredPart, formatMoney, money } from "@/domain/money";
import { paymentState } from "@/domain/payments/payment-state";
import { offsetByBalance } from "@/server/invoices/balance";
import type { StoredInvoice } from "@/server/invoices/stored-invoice";
import { advanceInvoice, asStored, describeInvoice, recordOnInvoice } from "@/server/invoices/stored-invoice";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Billing } from "@/server/subscriptions/load-billing";
import { applyToOrder } from "./apply-to-order";
import { decidedAmountOf, describePayment, loadPayment, recordOnPayment } from "./stored-payment";

// Makes a payment follow its events, and its invoice or its order follow the payment.

/** Returns what the invoice takes of the money. One that is void or written off takes no more. */
async function applyToInvoice(
  tx: Tx,
  ctx: Context,
  known: StoredInvoice,
  kept: bigint,
  expected: bigint,
): Promise<bigint> {
  if (known.status === "void" || known.status === "written_off") return known.collected;
  const collected = coveredPart(kept, expected);
  const isSettled = collected === expected;
  const wanted = isSettled
    ? collected > 0n
      ? "collected"
      : "carried"
    : collected > 0n
      ? "collecting"
      : "approved";
  if (wanted === known.status && collected === known.collected) return collected;

  const isReopened = known.status === "collected" || wanted === "approved";
  const open = isReopened ? await advanceInvoice(tx, known, "reopen", { collected }) : known;
  const step = ({ collected: "finish", carried: "carry", collecting: "collect", approved: null } as const)[
    wanted
  ];
  const invoice = step ? await advanceInvoice(tx, open, step, { collected }) : open;
  const shown = (minor: bigint) => formatMoney(money(minor, invoice.currency));
  await recordOnInvoice(
    tx,
    ctx,
    invoice,
    isSettled
      ? {
          kind: "invoice.collected",
          summary: `Settled ${describeInvoice(invoice)}: ${shown(collected)} paid${invoice.carried ? `, ${shown(invoice.carried)} from the balance` : ""}`,
        }
      : {
          kind: "invoice.partly_collected",
          summary: `${shown(collected)} is paid of ${describeInvoice(invoice)}. ${shown(expected - collected)} is still owed`,
        },
  );
  return collected;
}

/** Call it under the merchant's lock, after anything that the payment depends on has changed. */
export async function followPayment(tx: Tx, ctx: Context, id: string): Promise<void> {
  const now = ctx.clock.now();
  const payment = await loadPayment(tx, { id });
  const { invoice, events, currency } = payment;
  const expected = invoice ? (invoice.amount ?? 0n) - invoice.carried : payment.expected;
  const expiresAt = invoice ? invoice.endedAt : payment.expiresAt;
  const state = paymentState({ expected, expiresAt }, events, now);
  const { status, received } = state;
  const kept = received - decidedAmountOf(payment);
  const applied = invoice
    ? await applyToInvoice(tx, ctx, asStored(invoice), kept, expected)
    : await applyToOrder(tx, ctx, payment, state, kept);

  await tx.payment.update({
    where: { id },
    data: {
      status,
      expected,
      expiresAt,
      received,
      excess: kept - applied,
      isLate: state.late > 0n,
      dueAt: expiresAt && expiresAt > now ? expiresAt : null,
    },
  });
  if (status !== payment.status)
    await recordOnPayment(tx, ctx, payment, {
      kind: `payment.${status}`,
      summary: `The payment of ${describePayment(payment)} is ${status.replace("_", " ")}: ${formatMoney(money(received, currency))} of ${formatMoney(money(expected, currency))}`,
      succeeded: status !== "failed",
    });
}

/** Sets what a merchant is owed against their open invoices, oldest first. Call it under their lock. */
export async function followDirectInvoices(tx: Tx, ctx: Context, billing: Billing): Promise<void> {
  const invoices = await tx.invoice.findMany({
    where: { merchantId: billing.merchant.id, status: { in: TO_COLLECT } },
    include: { payment: true },
    orderBy: { number: "asc" },
  });
  for (const invoice of invoices) {
    const offset = await offsetByBalance(tx, billing, asStored(invoice));
    if (offset === 0n || !invoice.payment) continue;
    await tx.invoice.update({ where: { id: invoice.id }, data: { carried: { increment: offset } } });
    await recordOnInvoice(tx, ctx, asStored(invoice), {
      kind: "invoice.offset",
      summary: `Set ${formatMoney(money(offset, invoice.currency))} of the merchant's balance against ${invoiceName(invoice)}`,
    });
    await followPayment(tx, ctx, invoice.payment.id);
  }
}

/** For a direct invoice that has just been approved with something to pay. */
export async function expectPayment(tx: Tx, { clock }: Context, invoice: StoredInvoice): Promise<void> {
  const { id: invoiceId, merchantId, currency } = invoice;
  await tx.payment.create({
    data: {
      merchantId,
      invoiceId,
      currency,
      reference: invoiceName(invoice),
      expected: uncollected(invoice).minor,
      createdAt: clock.now(),
    },
  });
}

/** For an invoice that has just been voided or written off. Money that still comes is flagged and kept. */
export async function expirePaymentOf(tx: Tx, ctx: Context, invoiceId: string): Promise<void> {
  const payment = await tx.payment.findUnique({ where: { invoiceId } });
  if (payment) await followPayment(tx, ctx, payment.id);
}
