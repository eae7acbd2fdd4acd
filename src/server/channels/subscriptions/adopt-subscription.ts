import Big from "big.js";
import { type Money, toDecimal } from "@/domain/money";
import { type Terms, termsSchema } from "@/domain/plans/terms";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import type { ShopifySubscription } from "@/shopify/admin/shapes";

type AdoptableSubscription = Pick<
  ShopifySubscription,
  "name" | "test" | "createdAt" | "price" | "interval" | "trialDays" | "usage"
> & { id: string | null };

const decimal = (amount: Money): string => new Big(toDecimal(amount)).toFixed();

/**
 * Combines the terms that only Tallyhouse holds (success fee, allowances and features) with Shopify's price,
 * interval, trial and cap.
 */
export function withShopifyTerms(
  ownTerms: Pick<Terms, "successFee" | "allowances" | "features">,
  { price, interval, trialDays, usage }: AdoptableSubscription,
): Terms {
  const { successFee, allowances, features } = ownTerms;
  const cap = usage && { amount: decimal(usage.cap), description: usage.terms };
  return {
    currency: price.currency,
    baseFee: decimal(price),
    interval,
    trialDays,
    successFee,
    allowances,
    cap,
    features,
  };
}

/**
 * Builds the row for a subscription that was made outside Tallyhouse. It takes the plan with exactly its name
 * and currency, or else becomes a custom plan on Shopify's terms.
 */
export async function adoptedSubscriptionData(
  tx: Tx,
  merchantId: string,
  reported: AdoptableSubscription,
): Promise<Prisma.SubscriptionUncheckedCreateInput> {
  const { id: shopifyId, name, test, createdAt } = reported;
  const named = await tx.plan.findUnique({ where: { name } });
  const listed = named && termsSchema.parse(named.terms);
  // A plan in another currency does not fit, because its overage prices would be wrong.
  const fits = listed?.currency === reported.price.currency;
  const terms = withShopifyTerms(
    fits ? listed : { successFee: null, allowances: [], features: [] },
    reported,
  );
  return {
    merchantId,
    shopifyId,
    name,
    test,
    createdAt,
    terms,
    planId: fits ? named?.id : null,
    isCustom: !fits,
    isOurs: false,
    replacement: "standard",
    status: "creating",
  };
}
