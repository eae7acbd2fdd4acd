// Discount codes, and the check that one can be redeemed.

export { createDiscountCode, type DiscountCodeRow } from "./discount-codes";
export { redeemableCode } from "./redeem-code";
export { discountsRouter } from "./router";
