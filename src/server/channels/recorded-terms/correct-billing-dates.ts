import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { billingDatesSchema } from "@/domain/merchants/merchant";
import type { Calendar } from "@/domain/periods";
import { formatDay, startOfDay } from "@/domain/time";
import {
  accountOf,
  backdateAgreements,
  lockMerchant,
  merchantIdInput,
  restartCalendar,
} from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { refuseIfSubscribed } from "./record-terms";

export const billingDatesCorrection = billingDatesSchema.extend(merchantIdInput.shape);

function describeBillingDates({
  billingStartsAt,
  anchors: [trialEndsAt],
}: Pick<Calendar, "billingStartsAt" | "anchors">): LabelledValues {
  return { "Billed from": formatDay(billingStartsAt), "Trial ends": formatDay(trialEndsAt) };
}

/**
 * Corrects the day on which billing started and the end of the trial, for a merchant with no invoices yet.
 */
export async function correctBillingDates(
  ctx: Context,
  input: z.infer<typeof billingDatesCorrection>,
): Promise<void> {
  const { merchantId, reason } = input;
  const trialEndsAt = startOfDay(input.trialEndsOn);
  const dates = {
    billingStartsAt: startOfDay(input.startsOn),
    trialEndsAt,
    anchors: [trialEndsAt] as [Date],
  };
  await ctx.db.$transaction(async (tx) => {
    const merchant = await lockMerchant(tx, merchantId);
    refuseIfSubscribed(merchant);
    const account = accountOf(merchant);
    if (!account) throw new Refusal("conflict", "This merchant has no plan yet.");
    const changed = changedValues(describeBillingDates(account.calendar), describeBillingDates(dates));
    if (!changed) return;
    if (await tx.invoice.count({ where: { merchantId } }))
      throw new Refusal(
        "conflict",
        "Invoices have been made for this merchant, so the billing dates can no longer be corrected.",
      );

    await restartCalendar(tx, merchantId, dates);
    // The first agreement is backdated to the new start, so that no billed day is without terms.
    const { effectiveFrom } = account.agreements[0];
    if (dates.billingStartsAt < effectiveFrom)
      await backdateAgreements(tx, merchantId, effectiveFrom, dates.billingStartsAt);
    await audit(tx, ctx, {
      kind: "terms.dates_corrected",
      summary: "Corrected the billing dates",
      merchantId,
      reason,
      ...changed,
    });
  });
}
