// Money that arrives outside Shopify, for a direct invoice or for a shopper's order.

export { expectForOrder } from "./expect-for-order";
export { paymentsCsv } from "./files";
export { expectPayment, expirePaymentOf, followDirectInvoices } from "./invoice-payments";
export { expirePaymentsJob, pollPaymentsJob } from "./jobs";
export { overdueAt, type PaymentRow, type PaymentView } from "./list-payments";
export type { UnmatchedEvent } from "./match-event";
export { PAYMENT_OPERATIONS } from "./operations";
export { receivePaymentEvent } from "./receive-event";
export { recordTransfer } from "./record-bank-transfer";
export { paymentsRouter } from "./router";
export { describePayment, type WholePayment } from "./stored-payment";
export { PROVIDER } from "./take-event";
