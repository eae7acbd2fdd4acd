// The search that finds a merchant, an invoice, a credit note or an order.

export { searchRouter } from "./router";
