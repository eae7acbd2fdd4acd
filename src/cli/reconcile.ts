import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { Command } from "commander";
import { z } from "zod";
import { withRunningSandbox } from "@/demo/demo-file";
import { orNotFound, Refusal } from "@/domain/errors";
import { MERCHANT_STATUSES, shopDomainField } from "@/domain/merchants/merchant";
import { plural } from "@/domain/text";
import {
  confirmOrCancelRun,
  describeRepair,
  findRunItems,
  type RunView,
  runRequest,
  startRun,
  viewRun,
  workOnRun,
} from "@/server/office/reconciliation";
import type { Context } from "@/server/platform/context";
import { parseFlags } from "./flags";
import { asOperator } from "./with-services";

interface Flags {
  dryRun?: boolean;
  status?: string;
  yes?: boolean;
  json?: boolean;
}

async function merchantIdOf({ db }: Context, shop: string): Promise<string> {
  const { domain } = parseFlags(z.object({ domain: shopDomainField }), { domain: shop }, { domain: "SHOP" });
  return orNotFound(await db.merchant.findUnique({ where: { domain } }), "merchant").id;
}

/** Works on a run, or waits while a worker does, until the run has ended or needs confirmation. */
async function runUntilStopped(ctx: Context, id: string): Promise<RunView> {
  for (;;) {
    if (!(await workOnRun(ctx, id))) await pause(500);
    const run = await viewRun(ctx, id);
    if (run.status !== "running") return run;
    if (process.stderr.isTTY) process.stderr.write(`${run.total - run.counts.waiting} of ${run.total}\r`);
  }
}

async function printRun(ctx: Context, run: RunView, asJson: boolean): Promise<void> {
  const { id, status, isDry, total, counts, findings, partnerNotice } = run;
  const items = await findRunItems(ctx, id, { skip: 0, take: total });
  if (asJson) {
    const merchants = items.map(({ merchant, status: outcome, change, findings: raised, problem }) => ({
      domain: merchant.domain,
      outcome,
      change,
      findings: raised,
      problem,
    }));
    return console.log(
      JSON.stringify({ id, status, isDry, total, counts, findings, partnerNotice, merchants }),
    );
  }
  for (const item of items)
    console.log(
      [
        item.merchant.domain,
        item.status,
        ...[describeRepair(item), ...item.findings, item.problem].filter(Boolean),
      ].join("\t"),
    );
  if (partnerNotice) console.error(partnerNotice);
  console.log(
    `${isDry ? "Dry run of " : ""}${plural(total, "merchant")}: ${counts.repaired} repaired, ${counts.held} held, ${counts.unreachable} not reached, ${plural(findings, "new finding")}.`,
  );
}

export function reconcileCommand(): Command {
  return new Command("reconcile")
    .description("compare merchants with Shopify, repair what only copies it, and raise findings")
    .argument("[shop]", "one merchant's domain (default: everyone)")
    .option("--dry-run", "report, and change nothing")
    .option("--status <status>", `only merchants that are ${MERCHANT_STATUSES.join(", ")}`)
    .option("--yes", "go on even if many merchants would be cancelled or downgraded")
    .option("--json", "print the report as JSON")
    .action((shop: string | undefined, flags: Flags) =>
      asOperator(async (given) => {
        const ctx = await withRunningSandbox(given);
        const filter = parseFlags(runRequest.shape.filter.unwrap(), { status: flags.status }, {});
        const merchantId = shop && (await merchantIdOf(ctx, shop));
        const { id } = await startRun(ctx, {
          key: randomUUID(),
          isDry: Boolean(flags.dryRun),
          merchantId,
          filter,
        });
        let run = await runUntilStopped(ctx, id);
        if (run.status === "needs_confirmation" && flags.yes)
          run = await confirmOrCancelRun(ctx, id, "confirm").then(() => runUntilStopped(ctx, id));
        await printRun(ctx, run, Boolean(flags.json));
        if (run.status === "needs_confirmation")
          throw new Refusal(
            "conflict",
            `It would cancel or downgrade ${plural(run.counts.held, "merchant")}. Decide at ${ctx.config.url}/reconciliation/${id}.`,
          );
        if (run.status === "cancelled") throw new Refusal("conflict", "The run was cancelled.");
      }),
    );
}
