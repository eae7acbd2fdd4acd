import { creditLimitsSchema } from "@/domain/credits/request";
import { merchantIdInput } from "@/server/accounts/merchants";
import { creditNoteIdInput } from "@/server/books/documents";
import { idOutput, outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { creditNoteWithReason } from "./change-credit-note";
import { loadCreditLimits, saveCreditLimits } from "./credit-limits";
import { approveCredit, creditApproval, rejectCredit, withdrawCredit } from "./decide-credit";
import { creditQuery, creditTotalsQuery, listCredits, totalCredits } from "./list-credits";
import { creditableQuery, viewCreditableAmounts } from "./load-credit-context";
import { creditableOutput, creditNoteOutput } from "./outputs";
import { recheckCreditsAtShopify } from "./recheck-credits";
import { creditRequest, requestCredit } from "./request-credit";
import { cancelCredit, creditRetry, markCreditLost, retryCredit, takeOverRefund } from "./unfinished-credits";
import { viewCredit } from "./view-credit";

const reader = staff("billing:read");
const requester = staff("credits:request");
const approver = staff("credits:approve");

export const creditsRouter = router({
  list: reader
    .input(creditQuery)
    .output(outputOf(listCredits, pageOf(creditNoteOutput)))
    .query(({ ctx, input }) => listCredits(ctx, input)),
  totals: reader.input(creditTotalsQuery).query(({ ctx, input }) => totalCredits(ctx, input)),
  get: reader
    .input(creditNoteIdInput)
    .output(outputOf(viewCredit, creditNoteOutput))
    .query(({ ctx, input }) => viewCredit(ctx, input.id)),
  claim: reader
    .input(creditableQuery)
    .output(outputOf(viewCreditableAmounts, creditableOutput))
    .query(({ ctx, input }) => viewCreditableAmounts(ctx, input)),
  check: reader
    .input(merchantIdInput)
    .mutation(({ ctx, input }) => recheckCreditsAtShopify(ctx, input.merchantId)),
  request: requester
    .input(creditRequest)
    .output(outputOf(requestCredit, idOutput))
    .mutation(({ ctx, input }) => requestCredit(ctx, input)),
  withdraw: requester.input(creditNoteWithReason).mutation(({ ctx, input }) => withdrawCredit(ctx, input)),
  retry: requester.input(creditRetry).mutation(({ ctx, input }) => retryCredit(ctx, input)),
  cancel: requester.input(creditNoteWithReason).mutation(({ ctx, input }) => cancelCredit(ctx, input)),
  markLost: requester.input(creditNoteWithReason).mutation(({ ctx, input }) => markCreditLost(ctx, input)),
  takeRefund: requester.input(creditNoteIdInput).mutation(({ ctx, input }) => takeOverRefund(ctx, input.id)),
  approve: approver.input(creditApproval).mutation(({ ctx, input }) => approveCredit(ctx, input)),
  reject: approver.input(creditNoteWithReason).mutation(({ ctx, input }) => rejectCredit(ctx, input)),
  limits: reader.query(({ ctx }) => loadCreditLimits(ctx.db)),
  setLimits: staff("credits:limit")
    .input(creditLimitsSchema)
    .mutation(({ ctx, input }) => saveCreditLimits(ctx, input)),
});
