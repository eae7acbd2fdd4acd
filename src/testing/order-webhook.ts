const priced = (amount) => ({ shop_money: { amount, currency_code: "USD" } });

/** The least that a paid order's webhook can say. */
export const orderWebhook = (id, time) => ({
  id,
  admin_graphql_api_id: `gid://shopify/Order/${id}`,
  name: `#${id}`,
  created_at: time,
  updated_at: time,
  financial_status: "paid",
  subtotal_price_set: priced("10.00"),
  total_price_set: priced("12.00"),
  total_tax_set: priced("2.00"),
  customer: { id: 5 },
  refunds: [],
});
