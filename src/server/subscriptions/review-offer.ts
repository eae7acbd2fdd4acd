import type { z } from "zod";
import { changeByLine, priceOfLines, sharesOf } from "@/domain/add-ons/lines";
import { privatePlanEntries, privatePlanProblem } from "@/domain/app-pricing/private-plan";
import { Refusal } from "@/domain/errors";
import type { Facts } from "@/domain/facts";
import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import { formatMoney, type Money, money } from "@/domain/money";
import { firstPeriodIndex, openPeriodIndex, type Period, periodByIndex } from "@/domain/periods";
import { agreementAt } from "@/domain/plans/agreement";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/platforms";
import { describeOffer } from "@/domain/subscriptions/offer";
import type { Paid } from "@/domain/subscriptions/proration";
import {
  daysLeftOf,
  describeEstimate,
  estimateChange,
  priceOf,
  unusedMonthsCredit,
} from "@/domain/subscriptions/proration";
import { trialDaysLeft, trialDaysToOffer } from "@/domain/subscriptions/trial";
import { plural } from "@/domain/text";
import { addMonths } from "@/domain/time";
import { hasAddOns } from "@/server/add-ons/stored-entitlement";
import { picksAtShopify } from "@/server/app-pricing/billing-mode";
import { loadBooks } from "@/server/invoices/load-books";
import { describeSettlement, dueOnSettlement } from "@/server/invoices/owed-in-arrears";
import { loadInvoiceInput } from "@/server/invoices/preview-invoice";
import { accountOf, type MerchantWithTerms } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { describeAgreement } from "./follow-subscriptions";
import type { StoredSubscription } from "./load-billing";
import { type Billing, continuing, inForce, loadBilling, openOffer, paidOf } from "./load-billing";
import { offerRequest } from "./offer-plan";
import { type ResolvedOffer, resolveOffer } from "./resolve-offer";

export const offerDraft = offerRequest.pick({ merchantId: true, offer: true });

const PERIODS_COMPARED = 6;

export interface ComparedPeriod {
  period: Period;
  /** Null where an exchange rate is missing. */
  agreed: Money | null;
  offered: Money | null;
}

export interface OfferReview {
  current: Facts | null;
  offered: Facts;
  /** In plain words, in the order in which it will happen. */
  consequences: string[];
  /** The success fees that sending the offer charges at once. */
  chargedNow: Money | null;
  warnings: string[];
  periods: ComparedPeriod[];
  /** Where add-ons are involved: what Shopify's proration comes to for each line that changes. */
  changeByLine: { name: string; amount: Money }[];
  /** Under App Pricing, what a person must enter at Shopify. */
  privatePlan: Facts | null;
}

/** What closed periods came to, and would have on the offered terms. An annual fee shows in the period that renews it. */
async function comparePeriods(
  db: Tx,
  merchant: MerchantWithTerms,
  offer: ResolvedOffer,
  now: Date,
): Promise<ComparedPeriod[]> {
  // Overage that App Pricing billed counts too.
  const account = accountOf({
    ...merchant,
    agreements: merchant.agreements.map((each) => ({ ...each, shopifyMeters: [] })),
  });
  if (!account) return [];
  const { calendar } = account;
  const open = openPeriodIndex(calendar, now);
  const first = Math.max(0, firstPeriodIndex(calendar), open - PERIODS_COMPARED);
  if (first >= open) return [];

  const input = await loadInvoiceInput(db, merchant.id, account, {
    start: periodByIndex(calendar, first).start,
    end: periodByIndex(calendar, open).start,
  });
  const supposed = {
    calendar,
    agreements: [
      {
        planName: offer.name,
        terms: offer.terms,
        discount: offer.discount,
        addOns: offer.addOns.filter((line) => line.recurs),
        effectiveFrom: calendar.billingStartsAt,
      },
    ] as const,
  };
  return Array.from({ length: open - first }, (_, offset) => {
    const period = periodByIndex(calendar, open - 1 - offset);
    const totalOn = (terms: typeof account) =>
      calculateInvoice({ ...input, account: terms, period }).totals?.total ?? null;
    return { period, agreed: totalOn(account), offered: totalOn(supposed) };
  });
}

async function handMadeYearWarnings(db: Tx, merchantId: string, now: Date): Promise<string[]> {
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

function termWarnings(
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

function reviewPrivatePlan(
  billing: Billing,
  typed: ResolvedOffer,
  now: Date,
): Omit<OfferReview, "current" | "periods" | "changeByLine"> {
  const offer = { ...typed, test: false, terms: { ...typed.terms, cap: null } };
  const problem = privatePlanProblem(offer.terms);
  if (problem) throw new Refusal("invalid", problem);
  const waiting = openOffer(billing, now);
  return {
    offered: describeOffer(offer),
    privatePlan: privatePlanEntries(billing.merchant.domain, offer),
    chargedNow: null,
    consequences: [
      "Tallyhouse records these terms, and sends nothing: no API makes a plan of App Pricing.",
      "You enter them in the Partner Dashboard as a private plan, and the merchant picks it.",
      "Tallyhouse links the plan by its handle when Shopify shows it.",
    ],
    warnings: [
      ...(typed.terms.cap ? ["App Pricing has no caps, so the cap is left out."] : []),
      ...(waiting?.pricingHandle
        ? [`It replaces the private plan ${waiting.name}, which must be removed at Shopify.`]
        : []),
    ],
  };
}

function prorationByLine(
  old: StoredSubscription,
  paid: Paid,
  offer: ResolvedOffer,
  now: Date,
): OfferReview["changeByLine"] {
  if (!hasAddOns([old, offer])) return [];
  return changeByLine(
    sharesOf(old, old.name, priceOf(paid)),
    sharesOf(offer, offer.name, priceOf(offer)),
    ...daysLeftOf(paid, now),
  ).map(({ name, amount }) => ({ name, amount: money(amount, offer.terms.currency) }));
}

function describePaidOnce({ addOns, terms, test }: ResolvedOffer): string[] {
  const once = priceOfLines(
    addOns.filter((line) => !line.recurs),
    terms.currency,
  );
  return once.minor > 0n && !test
    ? [`${formatMoney(once)} of add-ons is billed once, on the next invoice, even during a trial.`]
    : [];
}

/** What an offer would do. It sends nothing. */
export async function reviewOffer(
  { db, clock }: Services,
  { merchantId, offer: typed }: z.infer<typeof offerDraft>,
): Promise<OfferReview> {
  const now = clock.now();
  const billing = await loadBilling(db, merchantId);
  if (isBilledDirectly(billing.merchant)) throw new Refusal("conflict", NOT_AT_SHOPIFY);
  const isPrivatePlan = await picksAtShopify(db, billing.merchant);
  const offer = await resolveOffer(db, now, merchantId, { ...typed, isPrivatePlan });
  const current = agreementAt(billing.merchant.agreements, now);
  // After a reinstall nothing is in force, but the period that was paid for still runs.
  const old = inForce(billing, now) ?? billing.subscriptions.findLast(({ approvedAt }) => approvedAt);
  const paid = paidOf(old, now);
  const estimate = estimateChange(paid, offer, continuing(billing) ? offer.replacement : "immediately", now);
  const waiting = openOffer(billing, now);
  // What is left of the trial, since that is what the offer's days replace.
  const trialDays = trialDaysToOffer(billing.merchant.trialEndsAt, 0, now);
  const compared = {
    current: current ? describeAgreement({ ...current, terms: { ...current.terms, trialDays } }) : null,
    periods: await comparePeriods(db, billing.merchant, offer, now),
    changeByLine: old && paid && estimate.kind === "prorated" ? prorationByLine(old, paid, offer, now) : [],
  };
  if (isPrivatePlan) return { ...compared, ...reviewPrivatePlan(billing, offer, now) };
  const books = await loadBooks(db, billing, now);
  return {
    ...compared,
    privatePlan: null,
    offered: describeOffer(offer),
    consequences: [
      ...describeSettlement(books),
      ...(waiting ? [`The open offer of ${waiting.name} is withdrawn.`] : []),
      "The merchant has 48 hours to approve at Shopify. Until then their plan stays as it is.",
      offer.test ? "It is a test, so Shopify charges nothing." : describeEstimate(estimate),
      ...describePaidOnce(offer),
    ],
    chargedNow: dueOnSettlement(books),
    warnings: [...termWarnings(billing, offer, now), ...(await handMadeYearWarnings(db, merchantId, now))],
  };
}
