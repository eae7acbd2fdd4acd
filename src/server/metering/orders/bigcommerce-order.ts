import type Big from "big.js";
import { z } from "zod";
import { countField, currencyField, timeField } from "@/domain/fields";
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

const rfc2822Time = z
  .string()
  .regex(
    /^\w{3}, \d\d? \w{3} \d{4} \d\d:\d\d:\d\d [+-]\d{4}$/,
    "Give a time such as Tue, 05 Mar 2019 21:40:11 +0000.",
  )
  .transform((time) => new Date(time).toJSON() ?? time)
  .pipe(timeField);

/** BigCommerce's values of `status_id`. Statuses are matched by id because a store can rename them. */
const STATUS = {
  incomplete: 0,
  pending: 1,
  refunded: 4,
  cancelled: 5,
  declined: 6,
  awaitingPayment: 7,
  toVerify: 12,
};
const NO_SALE = [STATUS.incomplete, STATUS.cancelled, STATUS.declined];
const UNPAID = [STATUS.pending, STATUS.awaitingPayment, STATUS.toVerify];

/** Parses an order from version 2 of BigCommerce's API. BigCommerce's webhooks carry only the order's id. */
export const bigCommerceOrder = z
  .object({
    id: nativeId,
    status_id: countField(0, 14),

    currency_code: currencyField,
    default_currency_code: currencyField.nullish(),
    date_created: rfc2822Time,
    date_modified: rfc2822Time.nullish(),
    customer_id: nativeCustomerId,
    billing_address: z.object({ email: nativeEmail }).nullish(),
    subtotal_ex_tax: nativeAmount,
    discount_amount: nativeAmount,
    coupon_discount: nativeAmount,
    total_inc_tax: nativeAmount,
    total_tax: nativeAmount.nullish(),
    refunded_amount: nativeAmount.nullish(),
    referred: referredField,
  })
  .transform((sent): IncomingOrder => {
    // Prefer the store's default currency, because `currency_code` is only the currency that the storefront
    // displayed.
    const currency = sent.default_currency_code ?? sent.currency_code;
    const total = sumInMinorUnits([sent.total_inc_tax], currency);
    const stated = (amount: Big | null | undefined) => sumInMinorUnits(amount ? [amount] : [], currency);
    return {
      updatedAt: sent.date_modified ?? null,
      refunds: [],
      order: {
        ...NATIVE_ORDER_DEFAULTS,
        currency,
        total,
        externalId: sent.id,
        name: canonicalOrderName(sent.id),
        placedAt: sent.date_created,

        status: NO_SALE.includes(sent.status_id)
          ? "cancelled"
          : UNPAID.includes(sent.status_id)
            ? "unpaid"
            : "paid",
        customerId: sent.customer_id,
        customerEmail: sent.billing_address?.email ?? null,
        referred: sent.referred ?? null,
        subtotal: sumInMinorUnits(
          [sent.subtotal_ex_tax, sent.discount_amount.neg(), sent.coupon_discount.neg()],
          currency,
        ),
        tax: stated(sent.total_tax),
        refundedTotal: sent.status_id === STATUS.refunded ? total : stated(sent.refunded_amount),
      },
    };
  });
