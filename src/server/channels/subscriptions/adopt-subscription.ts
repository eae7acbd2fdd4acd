import Big from "big.js";
import { type Money, toDecimal } from "@/domain/money";
import { type Terms, termsSchema } from "@/domain/plans/terms";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import type { ShopifySubscription } from "@/shopify/admin/shapes";

type Adoptable = Pick<
  ShopifySubscription,
  "name" | "test" | "createdAt" | "price" | "interval" | "trialDays" | "usage"
> & { id: string | null };

const decimal = (amount: Money): string => new Big(toDecimal(amount)).toFixed();

/** Our terms, with everything that Shopify holds taken from Shopify. */
export function withShopifyTerms(
  ours: Pick<Terms, "successFee" | "allowances" | "features">,
  { price, interval, trialDays, usage }: Adoptable,
): Terms {
  const { successFee, allowances, features } = ours;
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

/** A subscription that was made elsewhere is the plan of exactly its name, or else a custom plan on Shopify's terms. */
export async function adoptedSubscriptionData(
  tx: Tx,
  merchantId: string,
  theirs: Adoptable,
): Promise<Prisma.SubscriptionUncheckedCreateInput> {
  const { id: shopifyId, name, test, createdAt } = theirs;
  const named = await tx.plan.findUnique({ where: { name } });
  const listed = named && termsSchema.parse(named.terms);
  // Overage prices mean nothing in another currency.
  const fits = listed?.currency === theirs.price.currency;
  const terms = withShopifyTerms(fits ? listed : { successFee: null, allowances: [], features: [] }, theirs);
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
