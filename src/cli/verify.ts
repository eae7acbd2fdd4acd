import { Command } from "commander";
import { money, toDecimal } from "@/domain/money";
import { plural } from "@/domain/text";
import { describeDifference, verifyLedger } from "@/server/books/ledger";
import { asOperator } from "./with-services";

export function verifyCommand(): Command {
  return new Command("verify")
    .description(
      "check that the ledger balances and agrees with its documents, and park the merchants who fail",
    )
    .option("--json", "print the differences as JSON")
    .action((flags: { json?: boolean }) =>
      asOperator(async (ctx) => {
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
