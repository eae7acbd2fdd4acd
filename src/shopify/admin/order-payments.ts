import { z } from "zod";
import type { Money } from "@/domain/money";
import { formatMoney } from "@/domain/money";
import { rethrowAsUnsent, ShopifyRefusal } from "@/shopify/errors";
import type { MutationResult } from "@/shopify/graphql";
import { dateTimeShape, moneyV2Shape, mutate, mutation } from "@/shopify/graphql";
import { shopifyGid } from "@/shopify/ids";
import type { Admin } from "./client";

// Records on a Shopify order a payment that was made outside Shopify. The writes need the scope write_orders.

export const ORDER_BALANCE_QUERY = {
  text: `query OrderBalance($id: ID!) {
    order(id: $id) { id name note cancelledAt canMarkAsPaid totalOutstandingSet { presentmentMoney { amount currencyCode } } }
  }`,
  data: z.object({
    order: z
      .object({
        id: z.string(),
        name: z.string(),
        note: z.string().nullable(),
        cancelledAt: dateTimeShape.nullable(),
        canMarkAsPaid: z.boolean(),
        totalOutstandingSet: z.object({ presentmentMoney: moneyV2Shape }),
      })
      // The shopper owes the amount in the checkout's currency, not the shop's.
      .transform(({ totalOutstandingSet, ...order }) => ({
        ...order,
        outstanding: totalOutstandingSet.presentmentMoney,
      }))
      .nullable(),
  }),
};

export const ORDER_MUTATIONS = {
  markAsPaid: mutation("orderMarkAsPaid", { input: "OrderMarkAsPaidInput!" }, "made: order { id }"),
  updateOrder: mutation("orderUpdate", { input: "OrderInput!" }, "made: order { id }"),
};

export async function readOrderBalance(admin: Admin, orderId: string) {
  const { order } = await admin.request(ORDER_BALANCE_QUERY, { id: shopifyGid("Order", orderId) });
  if (!order)
    throw new ShopifyRefusal(
      "Shopify shows no such order. One over 60 days old needs the scope read_all_orders.",
    );
  return order;
}

/**
 * Marks an order as paid. Shopify marks the whole outstanding amount, so this refuses unless that amount
 * equals `paid`. If `mayBeMarkedByUs` is set, an order that is already paid counts as success.
 */
export async function markAsPaid(
  admin: Admin,
  orderId: string,
  paid: Money,
  mayBeMarkedByUs: boolean,
): Promise<MutationResult> {
  const { id, outstanding, cancelledAt } = await readOrderBalance(admin, orderId).catch(rethrowAsUnsent);
  if (cancelledAt) throw new ShopifyRefusal("The order has been cancelled.");
  if (outstanding.minor <= 0n) {
    if (mayBeMarkedByUs) return { shopifyId: id, confirmationUrl: null };
    throw new ShopifyRefusal(
      "The order is paid already. See in the shop's admin whether it was with this money.",
    );
  }
  if (formatMoney(outstanding) !== formatMoney(paid))
    throw new ShopifyRefusal(
      `The order now has ${formatMoney(outstanding)} outstanding, and the payment is for ${formatMoney(paid)}.`,
    );
  return mutate(admin, ORDER_MUTATIONS.markAsPaid, { input: { id } });
}

/**
 * Adds a line to an order's note, unless the line is already there. An update replaces the whole note, so the
 * existing text is sent with the line.
 */
export async function appendNote(admin: Admin, orderId: string, line: string): Promise<MutationResult> {
  const { id, note } = await readOrderBalance(admin, orderId);
  if (note?.includes(line)) return { shopifyId: id, confirmationUrl: null };
  return mutate(admin, ORDER_MUTATIONS.updateOrder, {
    input: { id, note: note ? `${note}\n${line}` : line },
  });
}
