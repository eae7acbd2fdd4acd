// Money that arrives outside Shopify, for a direct invoice or for a shopper's order.

export { paymentsCsv } from "./files";
export { applyBalanceToInvoices, expirePaymentOf, openInvoicePayment } from "./invoice-payments";
export { expirePaymentsJob, pollPaymentsJob } from "./jobs";
export { overdueInvoiceFilter, type PaymentRow, type PaymentView } from "./list-payments";
export type { UnmatchedEvent } from "./match-event";
export { openOrderPayment } from "./open-order-payment";
export { PAYMENT_OPERATIONS } from "./operations";
export { receivePaymentEvent } from "./receive-event";
export { recordTransfer } from "./record-bank-transfer";
export { PAYMENT_PROVIDER } from "./record-provider-event";
export { paymentsRouter } from "./router";
export { describePayment } from "./stored-payment";
