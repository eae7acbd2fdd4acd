import { creditLimitsSchema } from "@/domain/credits/request";
import { ofMerchant } from "@/server/accounts/merchants";
import { ofNote } from "@/server/books/documents";
import { router, staff } from "@/server/platform/trpc";
import { noteWithReason } from "./change-credit-note";
import { checkCredits } from "./check-credits";
import { loadCreditLimits, saveCreditLimits } from "./credit-limits";
import { approveCredit, noteApproval, rejectCredit, withdrawCredit } from "./decide-credit";
import { creditQuery, creditTotalsQuery, listCredits, totalCredits } from "./list-credits";
import { claimQuery, viewClaim } from "./load-claim";
import { creditRequest, requestCredit } from "./request-credit";
import { cancelCredit, creditRetry, markCreditLost, retryCredit, takeRefund } from "./resolve-credit";
import { viewCredit } from "./view-credit";

const reader = staff("billing:read");
const requester = staff("credits:request");
const approver = staff("credits:approve");

export const creditsRouter = router({
  list: reader.input(creditQuery).query(({ ctx, input }) => listCredits(ctx, input)),
  totals: reader.input(creditTotalsQuery).query(({ ctx, input }) => totalCredits(ctx, input)),
  get: reader.input(ofNote).query(({ ctx, input }) => viewCredit(ctx, input.id)),
  claim: reader.input(claimQuery).query(({ ctx, input }) => viewClaim(ctx, input)),
  check: reader.input(ofMerchant).mutation(({ ctx, input }) => checkCredits(ctx, input.merchantId)),
  request: requester.input(creditRequest).mutation(({ ctx, input }) => requestCredit(ctx, input)),
  withdraw: requester.input(noteWithReason).mutation(({ ctx, input }) => withdrawCredit(ctx, input)),
  retry: requester.input(creditRetry).mutation(({ ctx, input }) => retryCredit(ctx, input)),
  cancel: requester.input(noteWithReason).mutation(({ ctx, input }) => cancelCredit(ctx, input)),
  markLost: requester.input(noteWithReason).mutation(({ ctx, input }) => markCreditLost(ctx, input)),
  takeRefund: requester.input(ofNote).mutation(({ ctx, input }) => takeRefund(ctx, input.id)),
  approve: approver.input(noteApproval).mutation(({ ctx, input }) => approveCredit(ctx, input)),
  reject: approver.input(noteWithReason).mutation(({ ctx, input }) => rejectCredit(ctx, input)),
  limits: reader.query(({ ctx }) => loadCreditLimits(ctx.db)),
  setLimits: staff("credits:limit")
    .input(creditLimitsSchema)
    .mutation(({ ctx, input }) => saveCreditLimits(ctx, input)),
});
