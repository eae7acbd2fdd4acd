import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { difference, type Facts } from "@/domain/facts";
import { paidYearAt } from "@/domain/invoices/base-fees";
import { newAgreementSchema } from "@/domain/merchant";
import { type Agreement, agreementAt } from "@/domain/plans/agreement";
import { describeTerms } from "@/domain/plans/describe-terms";
import { termsSchema } from "@/domain/plans/terms";
import { addDays, formatDay, startOfDay } from "@/domain/time";
import { announceChange } from "@/server/deliveries/announce";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import { accountOf, lockMerchant, type MerchantWithTerms, ofMerchant } from "./get-merchant";

export const termsRecord = newAgreementSchema.extend(ofMerchant.shape);
type TermsRecord = z.infer<typeof termsRecord>;

const factsOf = ({ planName, terms }: Agreement): Facts => ({ Plan: planName, ...describeTerms(terms) });

export function refuseIfSubscribed({ agreements }: MerchantWithTerms): void {
  if (agreements.some(({ subscriptionId }) => subscriptionId)) {
    throw new Refusal(
      "conflict",
      "This merchant's terms and dates follow their subscription at Shopify. Offer them a plan instead.",
    );
  }
}

/** Gives the merchant their own copy of a plan's terms. The first agreement also sets their calendar. */
export async function agree(tx: Tx, ctx: Context, input: TermsRecord): Promise<void> {
  const { merchantId, planId, reason } = input;
  const merchant = await lockMerchant(tx, merchantId);
  refuseIfSubscribed(merchant);
  const account = accountOf(merchant);
  const plan = await tx.plan.findUnique({ where: { id: planId, archived: false } });
  if (!plan) throw new Refusal("invalid", "This plan is no longer offered.", "planId");

  const listed = termsSchema.parse(plan.terms);
  const terms = input.terms ?? listed;
  const negotiated = difference(describeTerms(listed), describeTerms(terms)) !== null;
  const effectiveFrom = startOfDay(input.startsOn);
  const agreement = { planName: negotiated ? `${plan.name} (custom)` : plan.name, terms, effectiveFrom };
  const entry = {
    kind: "terms.agreed",
    summary: `Recorded ${agreement.planName} from ${formatDay(effectiveFrom)}`,
    merchantId,
    subjectId: planId,
    reason,
  } as const;

  if (!account) {
    const trialEndsAt = input.trialEndsOn
      ? startOfDay(input.trialEndsOn)
      : (merchant.trialEndsAt ?? addDays(effectiveFrom, terms.trialDays));
    await tx.merchant.update({
      where: { id: merchantId },
      data: { billingStartsAt: effectiveFrom, trialEndsAt, anchors: [trialEndsAt] },
    });
    await record(tx, ctx, {
      ...entry,
      after: { ...describeTerms(terms), Trial: `Until ${formatDay(trialEndsAt)}` },
    });
  } else {
    const { billingStartsAt } = account.calendar;
    const replaced = effectiveFrom >= billingStartsAt && agreementAt(account.agreements, effectiveFrom);
    if (!replaced)
      throw new Refusal(
        "invalid",
        `Billing starts on ${formatDay(billingStartsAt)}. Choose that day or later.`,
        "startsOn",
      );
    const paidYear = paidYearAt(account, effectiveFrom);
    if (paidYear && paidYear.end > effectiveFrom && terms.interval !== "annual") {
      throw new Refusal(
        "invalid",
        `The annual fee has paid up to ${formatDay(paidYear.end)}. Choose that day or later.`,
        "startsOn",
      );
    }
    if (!reason) throw new Refusal("invalid", "Say why the terms change.", "reason");
    const changed = difference(factsOf(replaced), factsOf(agreement));
    if (!changed)
      throw new Refusal("conflict", "These are the merchant's terms on that day already.", "planId");
    await record(tx, ctx, { ...entry, ...changed });
  }
  await tx.agreement.create({ data: { ...agreement, merchantId, planId } });
  await announceChange(tx, ctx, merchantId);
}

export function recordTerms(ctx: Context, input: TermsRecord): Promise<void> {
  return ctx.db.$transaction((tx) => agree(tx, ctx, input));
}
