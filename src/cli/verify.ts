import { Command } from "commander";
import { orNotFound } from "@/domain/errors";
import { money, toDecimal } from "@/domain/money";
import { plural } from "@/domain/text";
import { describeDifference, repostMerchant, verifyLedger } from "@/server/books/ledger";
import { asOperator } from "./with-services";

export function verifyCommand(): Command {
  return new Command("verify")
    .description(
      "check that the ledger balances and agrees with its documents, and park the merchants who fail",
    )
    .option("--json", "print the differences as JSON")
    .option("--repost <domain>", "first bring this merchant's postings into line with their documents")
    .action((flags: { json?: boolean; repost?: string }) =>
      asOperator(async (ctx) => {
        if (flags.repost !== undefined) {
          const merchant = await ctx.db.merchant.findUnique({ where: { domain: flags.repost } });
          await repostMerchant(ctx, orNotFound(merchant, "merchant").id);
        }
        const found = await verifyLedger(ctx);
        const merchants = await ctx.db.merchant.findMany({
          where: { id: { in: [...new Set(found.flatMap(({ merchantId }) => merchantId ?? []))] } },
        });
        const domains = new Map(merchants.map(({ id, domain }) => [id, domain]));
        const differences = found.map((each) => ({
          merchant: domains.get(each.merchantId ?? "") ?? null,
          subject: each.subject,
          currency: each.currency,
          expected: toDecimal(money(each.expected, each.currency)),
          posted: toDecimal(money(each.posted, each.currency)),
          message: describeDifference(each),
        }));
        if (differences.length > 0) process.exitCode = 1;
        if (flags.json) return console.log(JSON.stringify({ ok: differences.length === 0, differences }));
        for (const { merchant, message } of differences)
          console.log(`${merchant ?? "(no merchant)"}\t${message}`);
        console.log(
          differences.length === 0
            ? "The ledger balances, and agrees with its documents."
            : `Found ${plural(differences.length, "difference")}. Nothing is charged or given back for these merchants until their books pass.`,
        );
      }),
    );
}
