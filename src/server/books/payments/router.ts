import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { acceptLateMoney, lateAcceptance, overpaymentRecord, settleOverpayment } from "./decide-excess";
import { listPayments, paymentQuery, viewPayment } from "./list-payments";
import { eventMatch, listUnmatched, matchEvent } from "./match-event";
import { openOrderPayment, orderPaymentRequest } from "./open-order-payment";
import { paymentOutput } from "./outputs";
import { pollNow } from "./poll-provider";
import { recordTransfer, reverseTransfer, transferRecord, transferReversal } from "./record-bank-transfer";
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
  unmatched: reader.query(({ ctx }) => listUnmatched(ctx)),
  poll: finance.mutation(({ ctx }) => pollNow(ctx)),
  expectForOrder: finance
    .input(orderPaymentRequest)
    .output(outputOf(openOrderPayment, paymentOutput))
    .mutation(({ ctx, input }) => openOrderPayment(ctx, input)),
  recordTransfer: finance.input(transferRecord).mutation(({ ctx, input }) => recordTransfer(ctx, input)),
  reverseTransfer: finance.input(transferReversal).mutation(({ ctx, input }) => reverseTransfer(ctx, input)),
  settleOverpayment: finance
    .input(overpaymentRecord)
    .mutation(({ ctx, input }) => settleOverpayment(ctx, input)),
  acceptLate: finance.input(lateAcceptance).mutation(({ ctx, input }) => acceptLateMoney(ctx, input)),
  match: finance.input(eventMatch).mutation(({ ctx, input }) => matchEvent(ctx, input)),
});
