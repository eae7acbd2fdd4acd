import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { dateTimeShape, moneyV2Shape } from "@/shopify/graphql";
import { asAdminGid, partnersGid } from "@/shopify/ids";
import { allPages } from "@/shopify/pages";
import type { Partner } from "./client";
import { EDGES, edgesShape, SHOP_FIELDS, shopShape } from "./edges";

const KINDS = {
  AppSubscriptionSale: "subscription_sale",
  AppUsageSale: "usage_sale",
  AppOneTimeSale: "one_time_sale",
  AppSaleAdjustment: "adjustment",
  AppSaleCredit: "credit",
} as const;

const FIELDS = `chargeId ${SHOP_FIELDS} ${["grossAmount", "shopifyFee", "netAmount"].map((name) => `${name} { amount currencyCode }`).join(" ")}`;

const appTransactionShape = z
  .object({
    __typename: z.enum(keysOf(KINDS)),
    id: z.string(),
    createdAt: dateTimeShape,
    chargeId: z.string().nullable(),
    shop: shopShape.nullable(),
    grossAmount: moneyV2Shape.nullable(),
    shopifyFee: moneyV2Shape.nullable(),
    netAmount: moneyV2Shape,
  })
  .transform(({ __typename, id, createdAt, chargeId, shop, grossAmount, shopifyFee, netAmount }) => {
    const { currency } = netAmount;
    const fee = shopifyFee?.currency === currency ? shopifyFee.minor : 0n;
    const gross = grossAmount?.currency === currency ? grossAmount.minor : netAmount.minor + fee;
    // The net amount is negative if it lowers the payout. Shopify does not document a sign for the gross
    // amount or the fee, so both follow the net amount's sign.
    const signed = (minor: bigint) => (netAmount.minor < 0n && minor > 0n ? -minor : minor);
    return {
      id,
      kind: KINDS[__typename],
      createdAt,
      shopifyChargeId: chargeId && asAdminGid(chargeId),
      shop,
      gross: signed(gross),
      fee: signed(fee),
      net: netAmount.minor,
      currency,
    };
  });
export type ShopifyTransaction = z.infer<typeof appTransactionShape>;

/** Other transactions, such as taxes, themes and referrals, are not the app's earnings and become null. */
const otherTransactionShape = z
  .object({ __typename: z.string().refine((name) => !(name in KINDS)) })
  .transform(() => null);

export const TRANSACTIONS_QUERY = {
  text: `query Transactions($appId: ID!, $myshopifyDomain: String, $createdAtMin: DateTime, $createdAtMax: DateTime, $after: String) {
    transactions(first: 100, after: $after, appId: $appId, myshopifyDomain: $myshopifyDomain, createdAtMin: $createdAtMin, createdAtMax: $createdAtMax) {
      ${EDGES(
        `__typename id createdAt ${keysOf(KINDS)
          .map((type) => `... on ${type} { ${FIELDS} }`)
          .join(" ")}`,
      )}
    }
  }`,
  data: z.object({ transactions: edgesShape(z.union([appTransactionShape, otherTransactionShape])) }),
};

export async function readTransactions(
  partner: Partner,
  filter: { myshopifyDomain?: string; createdAtMin?: Date; createdAtMax?: Date },
): Promise<ShopifyTransaction[]> {
  const appId = partnersGid("App", partner.appId);
  const page = async (after?: string) =>
    (await partner.request(TRANSACTIONS_QUERY, { ...filter, appId, after })).transactions;
  return (await allPages(await page(), page)).filter((each) => each !== null);
}
