import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { acceptLateMoney, acceptLateMoneyInput } from "./accept-late-money";
import { listPayments, paymentQuery, viewPayment } from "./list-payments";
import { listUnmatchedEvents, matchPaymentEvent, matchPaymentEventInput } from "./match-event";
import { openOrderPayment, orderPaymentRequest } from "./open-order-payment";
import { paymentOutput } from "./outputs";
import { pollProviderNow } from "./poll-provider";
import { recordTransfer, recordTransferInput } from "./record-bank-transfer";
import { reverseTransfer, reverseTransferInput } from "./reverse-transfer";
import { settleOverpayment, settleOverpaymentInput } from "./settle-overpayment";
import { paymentIdInput } from "./stored-payment";

const reader = staff("billing:read");
const finance = staff("payments:record");

export const paymentsRouter = router({
  list: reader
    .input(paymentQuery)
    .output(outputOf(listPayments, pageOf(paymentOutput)))
    .query(({ ctx, input }) => listPayments(ctx, input)),
  get: reader
    .input(paymentIdInput)
    .output(outputOf(viewPayment, paymentOutput))
    .query(({ ctx, input }) => viewPayment(ctx, input.id)),
  unmatched: reader.query(({ ctx }) => listUnmatchedEvents(ctx)),
  poll: finance.mutation(({ ctx }) => pollProviderNow(ctx)),
  expectForOrder: finance
    .input(orderPaymentRequest)
    .output(outputOf(openOrderPayment, paymentOutput))
    .mutation(({ ctx, input }) => openOrderPayment(ctx, input)),
  recordTransfer: finance.input(recordTransferInput).mutation(({ ctx, input }) => recordTransfer(ctx, input)),
  reverseTransfer: finance
    .input(reverseTransferInput)
    .mutation(({ ctx, input }) => reverseTransfer(ctx, input)),
  settleOverpayment: finance
    .input(settleOverpaymentInput)
    .mutation(({ ctx, input }) => settleOverpayment(ctx, input)),
  acceptLate: finance.input(acceptLateMoneyInput).mutation(({ ctx, input }) => acceptLateMoney(ctx, input)),
  match: finance.input(matchPaymentEventInput).mutation(({ ctx, input }) => matchPaymentEvent(ctx, input)),
});
