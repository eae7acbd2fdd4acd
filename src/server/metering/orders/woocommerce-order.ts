import { z } from "zod";
import { currencyField, requiredText, timeField } from "@/domain/fields";
import { canonicalOrderName } from "@/domain/orders/order";
import {
  NATIVE_ORDER_DEFAULTS,
  nativeAmount,
  nativeCustomerId,
  nativeEmail,
  nativeId,
  referredField,
  sumInMinorUnits,
} from "./native-fields";
import type { IncomingOrder } from "./record-order";

/** Parses a `*_gmt` field, which is in UTC but has no time zone suffix. */
const gmtTime = z
  .string()
  .transform((time) => (/T[\d:.]+$/.test(time) ? `${time}Z` : time))
  .pipe(timeField);

const NO_SALE = ["cancelled", "failed", "trash", "checkout-draft"];
const PAID = ["processing", "completed", "refunded"];

/** Parses an order from version 3 of WooCommerce's REST API, or from its webhooks. */
export const wooCommerceOrder = z
  .object({
    id: nativeId,
    number: nativeId.nullish(),
    status: requiredText(100),
    currency: currencyField,
    date_created_gmt: gmtTime,
    date_modified_gmt: gmtTime.nullish(),
    date_paid_gmt: gmtTime.nullish(),
    customer_id: nativeCustomerId,
    billing: z.object({ email: nativeEmail }).nullish(),
    total: nativeAmount,
    total_tax: nativeAmount.nullish(),
    line_items: z.array(z.object({ total: nativeAmount })),
    refunds: z.array(z.object({ total: nativeAmount })).default([]),
    coupon_lines: z.array(z.object({ code: z.string() })).default([]),
    meta_data: z.array(z.object({ key: z.string(), value: z.unknown() })).default([]),
    referred: referredField,
  })
  .transform((sent): IncomingOrder => {
    const { status, currency } = sent;
    const total = sumInMinorUnits([sent.total], currency);
    const isPaid = PAID.includes(status) || Boolean(sent.date_paid_gmt);
    return {
      updatedAt: sent.date_modified_gmt ?? null,
      refunds: [],
      marks: {
        discountCodes: sent.coupon_lines.map(({ code }) => code),
        tags: [],
        noteAttributes: sent.meta_data.flatMap(({ key, value }) => (value ? key : [])),
      },
      order: {
        ...NATIVE_ORDER_DEFAULTS,
        currency,
        total,
        externalId: sent.id,
        name: sent.number ? canonicalOrderName(sent.number) : null,
        placedAt: sent.date_created_gmt,
        status: NO_SALE.includes(status) ? "cancelled" : isPaid ? "paid" : "unpaid",
        customerId: sent.customer_id,
        customerEmail: sent.billing?.email ?? null,
        referred: sent.referred ?? null,
        // WooCommerce gives no subtotal for the order. A line's `total` is after discounts, and its
        // `subtotal` is before them.
        subtotal: sumInMinorUnits(
          sent.line_items.map((line) => line.total),
          currency,
        ),
        tax: sumInMinorUnits(sent.total_tax ? [sent.total_tax] : [], currency),
        refundedTotal:
          status === "refunded"
            ? total
            : sumInMinorUnits(
                sent.refunds.map((refund) => refund.total.abs()),
                currency,
              ),
      },
    };
  });
