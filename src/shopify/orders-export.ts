/** The headers that Tallyhouse reads from the orders export of Shopify's admin, keyed by order field. */
export const ORDERS_EXPORT_HEADERS = {
  id: "Id",
  name: "Name",
  placedAt: "Created at",
  email: "Email",
  // Shopify's subtotal is already net of discounts.
  subtotal: "Subtotal",
  total: "Total",
  currency: "Currency",
  status: "Financial Status",
  cancelled: "Cancelled at",
  refunded: "Refunded Amount",
  shipping: "Shipping",
  tax: "Taxes",
  discountCode: "Discount Code",
} as const;

/** A file that has all of these headers is recognised as Shopify's orders export. */
export const ORDERS_EXPORT_IDENTIFYING_HEADERS = ["Name", "Financial Status"];
