// A made-up contract and selling plan.

export const A_CONTRACT = {
  customerId: "1",
  currency: "USD",
  lines: [{ variantId: "1010", quantity: 1, price: "25" }],
  billing: { interval: "month", count: 1 },
  firstBillingOn: "2026-03-02",
};

export const TRY_FIRST = {
  name: "Try first",
  category: "try_before_you_buy",
  delivery: { trigger: "asap" },
  reserve: "on_sale",
  checkout: { type: "percentage", value: "0" },
  balance: { trigger: "time_after_checkout", days: 14 },
};
