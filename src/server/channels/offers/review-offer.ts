import type { z } from "zod";
import { priceOfLines, prorateShareChanges, splitBaseFee } from "@/domain/add-ons/lines";
import { privatePlanEntries, privatePlanProblem } from "@/domain/app-pricing/private-plan";
import { Refusal } from "@/domain/errors";
import type { LabelledValues } from "@/domain/labelled-values";
import { agreementAt } from "@/domain/merchants/agreement";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { formatMoney, type Money, money } from "@/domain/money";
import { describeOffer } from "@/domain/subscriptions/offer";
import {
  daysLeftOf,
  describeEstimate,
  discountedBaseFee,
  estimateChange,
  type PaidSubscription,
} from "@/domain/subscriptions/proration";
import { trialDaysToOffer } from "@/domain/subscriptions/trial";
import { hasAddOns } from "@/server/accounts/entitlements";
import {
  type Billing,
  continuingSubscription,
  describeAgreement,
  loadBilling,
  openOffer,
  paidPeriodOf,
  type StoredSubscription,
  subscriptionInForce,
} from "@/server/accounts/merchants";
import { describeSettlement, dueOnSettlement, loadBooks, planSettlement } from "@/server/books/invoices";
import { picksPlanAtShopify } from "@/server/channels/pricing-contracts";
import { type ResolvedOffer, resolveOffer } from "@/server/channels/subscriptions";
import type { Services } from "@/server/platform/context";
import { type ComparedPeriod, comparePeriods } from "./compare-periods";
import { offerRequest } from "./offer-plan";
import { annualOneTimeChargeWarnings, termWarnings } from "./offer-warnings";

export const reviewOfferInput = offerRequest.pick({ merchantId: true, offer: true });

export interface OfferReview {
  current: LabelledValues | null;
  offered: LabelledValues;
  /** What the offer will cause, as sentences in the order in which it will happen. */
  consequences: string[];
  /** The arrears that are charged as soon as the offer is sent. */
  chargedNow: Money | null;
  warnings: string[];
  periods: ComparedPeriod[];
  /** If either plan has add-ons, Shopify's proration split among the lines that change. */
  changeByLine: { name: string; amount: Money }[];
  /** Under App Pricing, what a person must enter at Shopify. */
  privatePlan: LabelledValues | null;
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
  paid: PaidSubscription,
  offer: ResolvedOffer,
  now: Date,
): OfferReview["changeByLine"] {
  if (!hasAddOns([old, offer])) return [];
  return prorateShareChanges(
    splitBaseFee(old, old.name, discountedBaseFee(paid)),
    splitBaseFee(offer, offer.name, discountedBaseFee(offer)),
    ...daysLeftOf(paid, now),
  ).map(({ name, amount }) => ({ name, amount: money(amount, offer.terms.currency) }));
}

function describeOneTimeAddOns({ addOns, terms, test }: ResolvedOffer): string[] {
  const once = priceOfLines(
    addOns.filter((line) => !line.recurs),
    terms.currency,
  );
  return once.minor > 0n && !test
    ? [`${formatMoney(once)} of add-ons is billed once, on the next invoice, even during a trial.`]
    : [];
}

/** Works out what an offer would do, for staff to review. It stores and sends nothing. */
export async function reviewOffer(
  services: Services,
  { merchantId, offer: typed }: z.infer<typeof reviewOfferInput>,
): Promise<OfferReview> {
  const { db, clock } = services;
  const now = clock.now();
  const billing = await loadBilling(db, merchantId);
  if (isBilledDirectly(billing.merchant)) throw new Refusal("conflict", NOT_AT_SHOPIFY);
  const isPrivatePlan = await picksPlanAtShopify(db, billing.merchant);
  const offer = await resolveOffer(db, now, merchantId, { ...typed, isPrivatePlan });
  const current = agreementAt(billing.merchant.agreements, now);
  // After a reinstall nothing is in force, but the period that was paid for still runs.
  const old =
    subscriptionInForce(billing, now) ?? billing.subscriptions.findLast(({ approvedAt }) => approvedAt);
  const paid = paidPeriodOf(old, now);
  const estimate = estimateChange(
    paid,
    offer,
    continuingSubscription(billing) ? offer.replacement : "immediately",
    now,
  );
  const waiting = openOffer(billing, now);
  // The current terms show the trial days that are left, since those are what the offer's trial replaces.
  const trialDays = trialDaysToOffer(billing.merchant.trialEndsAt, 0, now);
  const compared = {
    current: current ? describeAgreement({ ...current, terms: { ...current.terms, trialDays } }) : null,
    periods: await comparePeriods(db, billing.merchant, offer, now),
    changeByLine: old && paid && estimate.kind === "prorated" ? prorationByLine(old, paid, offer, now) : [],
  };
  if (isPrivatePlan) return { ...compared, ...reviewPrivatePlan(billing, offer, now) };
  const settlement = await planSettlement(db, await loadBooks(db, services, billing, now));
  return {
    ...compared,
    privatePlan: null,
    offered: describeOffer(offer),
    consequences: [
      ...describeSettlement(settlement),
      ...(waiting ? [`The open offer of ${waiting.name} is withdrawn.`] : []),
      "The merchant has 48 hours to approve at Shopify. Until then their plan stays as it is.",
      offer.test ? "It is a test, so Shopify charges nothing." : describeEstimate(estimate),
      ...describeOneTimeAddOns(offer),
    ],
    chargedNow: dueOnSettlement(settlement),
    warnings: [
      ...termWarnings(billing, offer, now),
      ...(await annualOneTimeChargeWarnings(db, merchantId, now)),
    ],
  };
}
