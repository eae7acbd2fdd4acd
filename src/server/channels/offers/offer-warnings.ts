// The warnings that staff see before they send an offer.

import { agreementAt } from "@/domain/merchants/agreement";
import { formatMoney, money } from "@/domain/money";
import { unusedMonthsCredit } from "@/domain/subscriptions/proration";
import { trialDaysLeft } from "@/domain/subscriptions/trial";
import { plural } from "@/domain/text";
import { addMonths } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import type { ResolvedOffer } from "@/server/channels/subscriptions";
import type { Tx } from "@/server/platform/db";

/**
 * Warns of each one-time charge that looks like a year's fee with months unused. Shopify does not prorate
 * such a charge, so the merchant may be owed a credit.
 */
export async function annualOneTimeChargeWarnings(db: Tx, merchantId: string, now: Date): Promise<string[]> {
  const charges = await db.charge.findMany({
    where: {
      merchantId,
      kind: "one_time",
      status: "active",
      test: false,
      createdAt: { gt: addMonths(now, -12) },
    },
  });
  return charges
    .filter(({ name }) => /annual|year|12 months/i.test(name))
    .flatMap(({ name, amount, currency, createdAt }) => {
      const { months, credit } = unusedMonthsCredit(money(amount, currency), createdAt, now);
      return months
        ? `"${name}" looks like a year sold as a one-time charge, which Shopify does not prorate. Its ${plural(months, "unused month")} suggest a credit of ${formatMoney(credit)}.`
        : [];
    });
}

export function termWarnings(
  { merchant, install }: Billing,
  { terms, test, replacement }: ResolvedOffer,
  now: Date,
): string[] {
  const left = merchant.trialEndsAt && trialDaysLeft(merchant.trialEndsAt, now);
  const current = agreementAt(merchant.agreements, now)?.terms;
  return [
    left !== null &&
      terms.trialDays > left &&
      `This grants a new trial. The shop has ${plural(left, "day")} of its own left.`,
    left !== null &&
      terms.trialDays < left &&
      `This cuts the trial short. The shop has ${plural(left, "day")} left.`,
    test &&
      !install?.isDevelopment &&
      "This is a test subscription on a live shop. Shopify will charge nothing.",
    !test &&
      install?.isDevelopment &&
      "This is a development store, so it probably needs a test subscription.",
    install?.currency &&
      install.currency !== terms.currency &&
      `Shopify bills this shop in ${install.currency}, and the offer is in ${terms.currency}.`,
    replacement === "next_cycle" &&
      current &&
      current.currency !== terms.currency &&
      "Shopify applies a change of currency at once, whatever is asked.",
    terms.interval === "annual" &&
      (terms.successFee || terms.allowances.length > 0) &&
      "An annual plan takes no usage records, so each invoice needs a one-time charge that the merchant approves.",
  ].flatMap((warning) => warning || []);
}
