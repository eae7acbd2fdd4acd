// The billing channel for stores outside Shopify, which pay their invoices directly.

export { directChannel } from "./channel";
