// Discount codes, and the check that one can be redeemed.

export { createDiscountCode, type DiscountCodeRow } from "./discount-codes";
export { requireRedeemableCode } from "./redeem-code";
export { discountsRouter } from "./router";
