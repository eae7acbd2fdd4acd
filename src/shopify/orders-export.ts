/** The columns that we read from the orders export of Shopify's admin, by what they hold. */
export const ORDERS_EXPORT_HEADERS = {
  id: "Id",
  name: "Name",
  placedAt: "Created at",
  email: "Email",
  // Already net of discounts.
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

/** Headers that together mark a file as that export. */
export const ORDERS_EXPORT_MARKS = ["Name", "Financial Status"];
