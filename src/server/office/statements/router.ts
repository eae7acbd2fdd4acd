import { z } from "zod";
import { merchantIdInput } from "@/server/accounts/merchants";
import { dismissLedgerIssue, verifyLedger } from "@/server/books/ledger";
import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { statementOutput } from "./outputs";
import { statementQuery, viewStatement } from "./view-statement";

const finance = staff("reconciliation:close");

export const statementsRouter = router({
  view: staff("billing:read")
    .input(statementQuery)
    .output(outputOf(viewStatement, statementOutput))
    .query(({ ctx, input }) => viewStatement(ctx, input)),
  verify: finance.input(merchantIdInput).mutation(async ({ ctx, input }) => ({
    differences: (await verifyLedger(ctx, input.merchantId)).length,
  })),
  dismissIssue: finance
    .input(z.object({ id: z.uuid() }))
    .mutation(({ ctx, input }) => dismissLedgerIssue(ctx, input.id)),
});
