// The billing channel for stores outside Shopify, which pay our invoices themselves.

export { directChannel } from "./channel";
