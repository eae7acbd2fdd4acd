import { z } from "zod";
import { currencyField, requiredText, timeField } from "@/domain/fields";
import { canonicalOrderName } from "@/domain/orders/order";
import {
  minorOf,
  nativeAmount,
  nativeCustomerId,
  nativeEmail,
  nativeId,
  referredField,
  UNSTATED,
} from "./native-fields";
import type { IncomingOrder } from "./record-order";

/** A `*_gmt` time is in UTC, and does not say so. */
const gmtTime = z
  .string()
  .transform((time) => (/T[\d:.]+$/.test(time) ? `${time}Z` : time))
  .pipe(timeField);

const NO_SALE = ["cancelled", "failed", "trash", "checkout-draft"];
const PAID = ["processing", "completed", "refunded"];

/** An order of WooCommerce's REST API, version 3, or of its webhooks. */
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
  .transform((told): IncomingOrder => {
    const { status, currency } = told;
    const total = minorOf([told.total], currency);
    const isPaid = PAID.includes(status) || Boolean(told.date_paid_gmt);
    return {
      updatedAt: told.date_modified_gmt ?? null,
      refunds: [],
      marks: {
        discountCodes: told.coupon_lines.map(({ code }) => code),
        tags: [],
        noteAttributes: told.meta_data.flatMap(({ key, value }) => (value ? key : [])),
      },
      order: {
        ...UNSTATED,
        currency,
        total,
        externalId: told.id,
        name: told.number ? canonicalOrderName(told.number) : null,
        placedAt: told.date_created_gmt,
        status: NO_SALE.includes(status) ? "cancelled" : isPaid ? "paid" : "unpaid",
        customerId: told.customer_id,
        customerEmail: told.billing?.email ?? null,
        referred: told.referred ?? null,
        // There is no order subtotal. A line's `total` is after discounts, and its `subtotal` before.
        subtotal: minorOf(
          told.line_items.map((line) => line.total),
          currency,
        ),
        tax: minorOf(told.total_tax ? [told.total_tax] : [], currency),
        refundedTotal:
          status === "refunded"
            ? total
            : minorOf(
                told.refunds.map((refund) => refund.total.abs()),
                currency,
              ),
      },
    };
  });
