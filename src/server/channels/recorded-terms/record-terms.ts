import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { hasSelection } from "@/domain/add-ons/definitions";
import { type AddOnLine, describeAddOnLines, withAddOnPrices } from "@/domain/add-ons/lines";
import { Refusal } from "@/domain/errors";
import type { Account } from "@/domain/invoices/account";
import { paidYearAt } from "@/domain/invoices/base-fees";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { type Agreement, agreementAt } from "@/domain/merchants/agreement";
import { oneTimeAddOnsStartingAt } from "@/domain/merchants/grants";
import { newAgreementSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly, termsFor } from "@/domain/merchants/platforms";
import { describeTerms } from "@/domain/plans/describe-terms";
import { termsSchema } from "@/domain/plans/terms";
import { addDays, formatDay, startOfDay } from "@/domain/time";
import { resolveAddOnLines } from "@/server/accounts/add-ons";
import { notifyAppOfChangeById, reserveAddOnStock } from "@/server/accounts/entitlements";
import {
  accountOf,
  addAgreement,
  lockMerchant,
  type MerchantWithTerms,
  merchantIdInput,
  setBillingDates,
} from "@/server/accounts/merchants";
import { changeWithinLimit } from "@/server/platform/approval-limit";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { applyDirectTermsChange, dropUpcomingAgreements } from "./apply-terms-change";

export const recordTermsInput = newAgreementSchema.extend(merchantIdInput.shape);
type TermsRecord = z.infer<typeof recordTermsInput>;

const describeRecordedTerms = ({ planName, terms, addOns = [] }: Agreement): LabelledValues => ({
  Plan: planName,
  ...describeTerms(terms),
  ...describeAddOnLines(addOns),
});

/** Refuses to change by hand the terms or dates of a merchant who has had a subscription at Shopify. */
export function refuseIfSubscribed({ agreements }: MerchantWithTerms): void {
  if (agreements.some(({ subscriptionId }) => subscriptionId)) {
    throw new Refusal(
      "conflict",
      "This merchant's terms and dates follow their subscription at Shopify. Offer them a plan instead.",
    );
  }
}

async function agreementFor(
  tx: Tx,
  now: Date,
  merchant: MerchantWithTerms,
  input: TermsRecord,
): Promise<Agreement & { addOns: AddOnLine[] }> {
  const plan = await tx.plan.findUnique({ where: { id: input.planId, archived: false } });
  if (!plan) throw new Refusal("invalid", "This plan is no longer offered.", "planId");
  const listed = termsFor(merchant, termsSchema.parse(plan.terms));
  const terms = termsFor(merchant, input.terms ?? listed);
  const { currency } = merchant.agreements[0]?.terms ?? terms;
  if (isBilledDirectly(merchant) && terms.currency !== currency)
    throw new Refusal(
      "invalid",
      `This merchant's invoices and balance are in ${currency}. Choose a plan in that currency.`,
      "planId",
    );
  if (!isBilledDirectly(merchant) && hasSelection(input.extras))
    throw new Refusal("invalid", "A Shopify merchant gets add-ons with an offer.", "extras");
  const effectiveFrom = startOfDay(input.startsOn);
  const corrected = oneTimeAddOnsStartingAt(merchant.agreements, effectiveFrom);
  // An add-on that a correction keeps is the same purchase. It keeps its id, so the app is not told of it
  // again.
  const addOns = (await resolveAddOnLines(tx, now, merchant.id, terms, input.extras, input.startsOn)).map(
    (line) => ({
      ...line,
      id: corrected.find((old) => isDeepStrictEqual(old, { ...line, id: old.id }))?.id ?? line.id,
    }),
  );
  const isNegotiated = changedValues(describeTerms(listed), describeTerms(terms)) !== null;
  return {
    planName: isNegotiated ? `${plan.name} (custom)` : plan.name,
    terms: withAddOnPrices({ terms, addOns }),
    addOns,
    effectiveFrom,
  };
}

/**
 * Sets the billing start and the trial end for a merchant's first terms. Returns the values for the audit
 * log.
 */
async function startBilling(
  tx: Tx,
  merchant: MerchantWithTerms,
  agreement: Agreement,
  { trialEndsOn }: TermsRecord,
): Promise<Pick<NewAuditEntry, "after">> {
  const { effectiveFrom, terms, addOns = [] } = agreement;
  const trialEndsAt = trialEndsOn
    ? startOfDay(trialEndsOn)
    : (merchant.trialEndsAt ?? addDays(effectiveFrom, terms.trialDays));
  await setBillingDates(tx, merchant.id, {
    billingStartsAt: effectiveFrom,
    trialEndsAt,
    anchors: [trialEndsAt],
  });
  return {
    after: {
      ...describeTerms(terms),
      ...describeAddOnLines(addOns),
      Trial: `Until ${formatDay(trialEndsAt)}`,
    },
  };
}

/** Refuses a change of terms that is not allowed. Returns the old and new values for the audit log. */
function checkChange(
  account: Account,
  agreement: Agreement,
  { reason }: TermsRecord,
): Pick<NewAuditEntry, "before" | "after"> {
  const { effectiveFrom, terms } = agreement;
  const { billingStartsAt } = account.calendar;
  if (effectiveFrom < billingStartsAt)
    throw new Refusal(
      "invalid",
      `Billing starts on ${formatDay(billingStartsAt)}. Choose that day or later.`,
      "startsOn",
    );
  const paidYear = paidYearAt(account, effectiveFrom);
  if (paidYear && paidYear.end > effectiveFrom && terms.interval !== "annual")
    throw new Refusal(
      "invalid",
      `The annual fee has paid up to ${formatDay(paidYear.end)}. Choose that day or later.`,
      "startsOn",
    );
  if (!reason) throw new Refusal("invalid", "Say why the terms change.", "reason");
  const replaced = agreementAt(account.agreements, effectiveFrom);
  // A one-time add-on that was bought on an earlier day is not part of these terms, and can be bought again.
  const addOns = replaced?.addOns?.filter(({ recurs }) => recurs || replaced.effectiveFrom >= effectiveFrom);
  const changed = replaced
    ? changedValues(describeRecordedTerms({ ...replaced, addOns }), describeRecordedTerms(agreement))
    : { after: describeRecordedTerms(agreement) };
  if (!changed)
    throw new Refusal("conflict", "These are the merchant's terms on that day already.", "planId");
  return changed;
}

/** Records an agreement: the merchant's own copy of a plan's terms, from a given day. */
export async function recordAgreement(tx: Tx, ctx: Context, input: TermsRecord): Promise<void> {
  const { merchantId, planId, reason } = input;
  const merchant = await lockMerchant(tx, merchantId);
  refuseIfSubscribed(merchant);
  const account = accountOf(merchant);
  const agreement = await agreementFor(tx, ctx.clock.now(), merchant, input);
  const { planName, terms, addOns, effectiveFrom } = agreement;
  const change = account
    ? checkChange(account, agreement, input)
    : await startBilling(tx, merchant, agreement, input);
  await audit(tx, ctx, {
    kind: "terms.agreed",
    summary: `Recorded ${planName} from ${formatDay(effectiveFrom)}`,
    merchantId,
    subjectId: planId,
    reason,
    ...change,
  });

  const isDirect = isBilledDirectly(merchant);
  if (isDirect)
    await dropUpcomingAgreements(tx, ctx, merchant, (start) => start.getTime() === effectiveFrom.getTime());
  // New terms keep any end date that has already been set.
  const endsAt = agreementAt(merchant.agreements, effectiveFrom)?.endsAt;
  await addAgreement(tx, { merchantId, planId, planName, terms, addOns, effectiveFrom, endsAt });
  await reserveAddOnStock(tx, ctx, merchantId, null, addOns);
  if (isDirect) await applyDirectTermsChange(tx, ctx, merchantId);
  await notifyAppOfChangeById(tx, ctx, merchantId);
}

export function recordTerms(ctx: Context, input: TermsRecord): Promise<void> {
  const { merchantId, startsOn } = input;
  const summary = `Record new terms from ${formatDay(startOfDay(startsOn))}`;
  return changeWithinLimit(ctx, { merchantId, action: "record_terms", input, summary }, (tx) =>
    recordAgreement(tx, ctx, input),
  );
}
