import Big from "big.js";
import type { z } from "zod";
import { doubleCreditWarnings, findRequestedCharge, whyOverLimit } from "@/domain/credits/check-request";
import { inUsd } from "@/domain/credits/creditable-amounts";
import { CREDIT_CATEGORIES, creditFormSchema, creditSourceSchema } from "@/domain/credits/request";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { parseMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { startOfDay } from "@/domain/time";
import { type Billing, lockBilling, merchantIdInput, redraftSoon } from "@/server/accounts/merchants";
import { asCreditNote, describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { authorize } from "@/server/platform/authorize";
import type { StaffContext } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { asJson } from "@/server/platform/json";
import { sha256 } from "@/server/platform/keys";
import { auditCreditNote } from "./advance-credit-note";
import { acceptedWarningsField, requireValidCreditRequest } from "./credit-warnings";
import { issueCreditNote, refreshCreditHistory, sendQueuedCredit } from "./issue-credit-note";
import { type CreditContext, loadCreditContext } from "./load-credit-context";
import { allocationsOfCharge } from "./load-credit-target";

export const creditRequest = creditFormSchema.extend({
  ...merchantIdInput.shape,
  key: idempotencyKeyField,
  source: creditSourceSchema.default({ kind: "merchant" }),
  acceptedWarnings: acceptedWarningsField,
});
type CreditRequest = z.infer<typeof creditRequest>;

const hashOf = ({ method, chargeId, amount, currency, source }: CreditRequest): string =>
  sha256(JSON.stringify([method, chargeId, new Big(amount).toFixed(), currency, source]));

async function findNoteByKey(db: Tx, request: CreditRequest): Promise<StoredCreditNote | null> {
  const { merchantId, key } = request;
  const earlier = await db.creditNote.findUnique({ where: { merchantId_key: { merchantId, key } } });
  if (earlier && earlier.requestHash !== hashOf(request))
    throw new Refusal(
      "conflict",
      `This form has already asked for a ${describeCreditNote(asCreditNote(earlier))}. Close it, and look at the merchant's credits.`,
    );
  return earlier && asCreditNote(earlier);
}

function subjectOf({ creditable, part }: CreditContext, request: CreditRequest): string {
  const { days } = request;
  const all = part?.title ?? findRequestedCharge(creditable, request)?.name ?? "A gesture of goodwill";
  const whole = request.share ? `${request.share} in ${all}` : all;
  return days
    ? `${whole}, for the days ${formatPeriod({ start: startOfDay(days.from), end: startOfDay(days.to) })}`
    : whole;
}

async function storeRequest(
  tx: Tx,
  ctx: StaffContext,
  billing: Billing,
  request: CreditRequest,
): Promise<StoredCreditNote> {
  const { merchantId, key, method, currency, source, category, note: reason, ticketUrl, days } = request;
  const creditContext = await loadCreditContext(tx, ctx, billing, request);
  const { creditable, part, history } = creditContext;
  requireValidCreditRequest(creditable, request, request.acceptedWarnings);
  const amount = parseMoney(request.amount, currency);
  const charge = history.charges.find(({ id }) => id === request.chargeId);
  const note = asCreditNote(
    await tx.creditNote.create({
      data: {
        merchantId,
        key,
        method,
        currency,
        source,
        category,
        requestHash: hashOf(request),
        status: "requested",
        amount: amount.minor,
        usdValue: inUsd(creditable, amount)?.minor,
        test: charge?.test ?? billing.install?.isDevelopment ?? false,
        subject: subjectOf(creditContext, request),
        chargeId: charge?.id,
        invoiceId: part ? part.invoiceId : charge?.invoiceId,
        covers: asJson(
          part ? (part.allocationsOf?.(amount) ?? []) : allocationsOfCharge(history.fees, charge, amount),
        ),
        days: days ?? undefined,
        share: request.share || null,
        isDirect: creditable.direct !== null,
        note: reason,
        ticketUrl: ticketUrl || null,
        requestedById: ctx.staff.id,
        requestedBy: ctx.staff.name,
        requestedAt: creditable.now,
        overLimit: whyOverLimit(creditable, amount),
      },
    }),
  );
  const warnings = doubleCreditWarnings(creditable, request).join(" ");
  await auditCreditNote(tx, ctx, note, {
    kind: "credit.requested",
    summary: `Asked for a ${describeCreditNote(note)}: ${note.subject}`,
    reason,
    after: { Reason: CREDIT_CATEGORIES[category], ...(warnings && { "Warnings accepted": warnings }) },
  });
  await redraftSoon(tx, merchantId);
  if (!note.overLimit) await issueCreditNote(tx, ctx, creditContext, note);
  return note;
}

/**
 * Requests a credit or a refund. Within the requester's limit it is approved at once, and a credit is then
 * sent. Repeating the idempotency key returns the same credit note.
 */
export async function requestCredit(ctx: StaffContext, request: CreditRequest): Promise<{ id: string }> {
  const { merchantId, source } = request;
  if (source.kind === "balance") authorize(ctx, "invoices:review");
  let note = await findNoteByKey(ctx.db, request);
  if (!note) {
    if (await ctx.db.finding.count({ where: { merchantId, kind: "forgotten_credit", status: "open" } }))
      throw new Refusal(
        "conflict",
        "Shopify holds a credit for this merchant that Tallyhouse lost in a restore from a backup. Close its finding under Reconciliation first.",
      );
    await refreshCreditHistory(ctx, merchantId);
    note = await ctx.db.$transaction(async (tx) => {
      const billing = await lockBilling(tx, merchantId);
      return (await findNoteByKey(tx, request)) ?? storeRequest(tx, ctx, billing, request);
    });
  }
  await sendQueuedCredit(ctx, note);
  return { id: note.id };
}
