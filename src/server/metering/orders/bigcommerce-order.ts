import type Big from "big.js";
import { z } from "zod";
import { countField, currencyField, timeField } from "@/domain/fields";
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

const mailTime = z
  .string()
  .regex(
    /^\w{3}, \d\d? \w{3} \d{4} \d\d:\d\d:\d\d [+-]\d{4}$/,
    "Give a time such as Tue, 05 Mar 2019 21:40:11 +0000.",
  )
  .transform((time) => new Date(time).toJSON() ?? time)
  .pipe(timeField);

/** By `status_id`, since a store can rename its statuses. */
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

/** An order of BigCommerce's API, version 2. Its webhooks carry only the id. */
export const bigCommerceOrder = z
  .object({
    id: nativeId,
    status_id: countField(0, 14),

    currency_code: currencyField,
    default_currency_code: currencyField.nullish(),
    date_created: mailTime,
    date_modified: mailTime.nullish(),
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
  .transform((told): IncomingOrder => {
    // `currency_code` is only what the storefront displayed.
    const currency = told.default_currency_code ?? told.currency_code;
    const total = minorOf([told.total_inc_tax], currency);
    const stated = (amount: Big | null | undefined) => minorOf(amount ? [amount] : [], currency);
    return {
      updatedAt: told.date_modified ?? null,
      refunds: [],
      order: {
        ...UNSTATED,
        currency,
        total,
        externalId: told.id,
        name: canonicalOrderName(told.id),
        placedAt: told.date_created,

        status: NO_SALE.includes(told.status_id)
          ? "cancelled"
          : UNPAID.includes(told.status_id)
            ? "unpaid"
            : "paid",
        customerId: told.customer_id,
        customerEmail: told.billing_address?.email ?? null,
        referred: told.referred ?? null,
        subtotal: minorOf(
          [told.subtotal_ex_tax, told.discount_amount.neg(), told.coupon_discount.neg()],
          currency,
        ),
        tax: stated(told.total_tax),
        refundedTotal: told.status_id === STATUS.refunded ? total : stated(told.refunded_amount),
      },
    };
  });
