// The search that finds a merchant, an invoice, a credit note, an order or a shopper's contract.

export { searchRouter } from "./router";
