import Big from "big.js";
import type { z } from "zod";
import { chargeIn, warningsOf, whyOverLimit } from "@/domain/credits/assess";
import { inUsd } from "@/domain/credits/claim";
import { CATEGORIES, creditFormSchema, sourceSchema } from "@/domain/credits/request";
import { Refusal } from "@/domain/errors";
import { keyField } from "@/domain/fields";
import { parseMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { startOfDay } from "@/domain/time";
import { type Billing, lockBilling, ofMerchant, redraftSoon } from "@/server/accounts/merchants";
import { asNote, describeNote, type StoredNote } from "@/server/books/documents";
import { authorize } from "@/server/platform/authorize";
import type { StaffContext } from "@/server/platform/context";
import { asJson, type Tx } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";
import { recordOnNote } from "./advance-credit-note";
import { acceptedWarningsField, requireSound } from "./credit-warnings";
import { deliverCredit, issueNote, refreshDealings } from "./issue-note";
import { type Grounds, loadGrounds } from "./load-claim";
import { coverOfCharge } from "./load-part";

export const creditRequest = creditFormSchema.extend({
  ...ofMerchant.shape,
  key: keyField,
  source: sourceSchema.default({ kind: "merchant" }),
  acceptedWarnings: acceptedWarningsField,
});
type CreditRequest = z.infer<typeof creditRequest>;

const hashOf = ({ method, chargeId, amount, currency, source }: CreditRequest): string =>
  sha256(JSON.stringify([method, chargeId, new Big(amount).toFixed(), currency, source]));

async function findRequested(db: Tx, request: CreditRequest): Promise<StoredNote | null> {
  const { merchantId, key } = request;
  const earlier = await db.creditNote.findUnique({ where: { merchantId_key: { merchantId, key } } });
  if (earlier && earlier.requestHash !== hashOf(request))
    throw new Refusal(
      "conflict",
      `This form has already asked for a ${describeNote(asNote(earlier))}. Close it, and look at the merchant's credits.`,
    );
  return earlier && asNote(earlier);
}

function subjectOf({ claim, part }: Grounds, request: CreditRequest): string {
  const { days } = request;
  const all = part?.title ?? chargeIn(claim, request)?.name ?? "A gesture of goodwill";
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
): Promise<StoredNote> {
  const { merchantId, key, method, currency, source, category, note: reason, ticketUrl, days } = request;
  const grounds = await loadGrounds(tx, ctx, billing, request);
  const { claim, part, dealings } = grounds;
  requireSound(claim, request, request.acceptedWarnings);
  const amount = parseMoney(request.amount, currency);
  const charge = dealings.charges.find(({ id }) => id === request.chargeId);
  const note = asNote(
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
        usdValue: inUsd(claim, amount)?.minor,
        test: charge?.test ?? billing.install?.isDevelopment ?? false,
        subject: subjectOf(grounds, request),
        chargeId: charge?.id,
        invoiceId: part ? part.invoiceId : charge?.invoiceId,
        covers: asJson(
          part ? (part.cover?.(amount) ?? []) : coverOfCharge(dealings.invoices, charge, amount),
        ),
        days: days ?? undefined,
        share: request.share || null,
        isDirect: claim.direct !== null,
        note: reason,
        ticketUrl: ticketUrl || null,
        requestedById: ctx.staff.id,
        requestedBy: ctx.staff.name,
        requestedAt: claim.now,
        overLimit: whyOverLimit(claim, amount),
      },
    }),
  );
  const warnings = warningsOf(claim, request).join(" ");
  await recordOnNote(tx, ctx, note, {
    kind: "credit.requested",
    summary: `Asked for a ${describeNote(note)}: ${note.subject}`,
    reason,
    after: { Reason: CATEGORIES[category], ...(warnings && { "Warnings accepted": warnings }) },
  });
  await redraftSoon(tx, merchantId);
  if (!note.overLimit) await issueNote(tx, ctx, grounds, note);
  return note;
}

/** The same key gives the same note. Within the requester's limit it is approved at once, and a credit is sent. */
export async function requestCredit(ctx: StaffContext, request: CreditRequest): Promise<{ id: string }> {
  const { merchantId, source } = request;
  if (source.kind === "balance") authorize(ctx, "invoices:review");
  let note = await findRequested(ctx.db, request);
  if (!note) {
    if (await ctx.db.finding.count({ where: { merchantId, kind: "forgotten_credit", status: "open" } }))
      throw new Refusal(
        "conflict",
        "Shopify holds a credit that a restore made us forget. Close its finding first.",
      );
    await refreshDealings(ctx, merchantId);
    note = await ctx.db.$transaction(async (tx) => {
      const billing = await lockBilling(tx, merchantId);
      return (await findRequested(tx, request)) ?? storeRequest(tx, ctx, billing, request);
    });
  }
  await deliverCredit(ctx, note);
  return { id: note.id };
}
