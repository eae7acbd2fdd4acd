import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import { Refusal } from "@/domain/errors";
import { formatTime } from "@/domain/time";
import {
  type LastIssuedNumbers,
  prepareRestoredDatabase,
  restoreBackup,
  writeBackup,
} from "@/server/office/backups";
import { runRequest, startRun } from "@/server/office/reconciliation";
import { readConfig } from "@/server/platform/config";
import { connectOutsidePool } from "@/server/platform/db";
import { checkInstallationMatches } from "@/server/platform/installation";
import { clusterFolder } from "@/server/platform/postgres";
import { asOperator, withDatabase } from "./with-services";

export function backupCommand(): Command {
  return new Command("backup")
    .description("write the whole database to a file, while Tallyhouse runs or not")
    .argument("<file>", "a new file, such as tallyhouse.backup.gz")
    .action(async (path: string) => {
      // Do not migrate first, so that the old version can restore a backup taken before an upgrade.
      const config = readConfig();
      if (!config.databaseUrl && !existsSync(clusterFolder(config.dataDir)))
        throw new Refusal("not_found", `There is no database in ${config.dataDir}.`);
      await withDatabase(config, "visitor", async ({ url }) => {
        const client = await connectOutsidePool(url);
        await checkInstallationMatches(client, config).finally(() => client.end());
        await writeBackup(url, path, new Date());
      });
      console.log(
        `Wrote ${path}.${config.mode === "live" ? " It opens only with today's TALLYHOUSE_SECRET." : ""}`,
      );
    });
}

function parseDocumentNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text))
    throw new InvalidArgumentError("Give only the digits, such as 42 for INV-000042.");
  return Number(text);
}

export function restoreCommand(): Command {
  return new Command("restore")
    .description("fill an empty database from a backup")
    .argument("<file>", "made by `tallyhouse backup`")
    .option(
      "--last-invoice-number <number>",
      "the last invoice number ever issued, if you are sure of it",
      parseDocumentNumber,
    )
    .option(
      "--last-credit-note-number <number>",
      "the last credit note number ever issued, if you are sure of it",
      parseDocumentNumber,
    )
    .action(async (path: string, lastIssued: LastIssuedNumbers) => {
      const config = readConfig();
      const { takenAt } = await withDatabase(config, "owner", ({ url }) =>
        restoreBackup(url, path, async (client) => {
          await checkInstallationMatches(client, config);
          await prepareRestoredDatabase(client, new Date(), lastIssued);
        }),
      );
      await asOperator(async (ctx) => void (await startRun(ctx, runRequest.parse({ key: randomUUID() }))));
      console.log(
        `Restored the state of ${formatTime(takenAt)}. Start Tallyhouse, and read the findings of the reconciliation that follows.`,
      );
      if (lastIssued.lastInvoiceNumber === undefined || lastIssued.lastCreditNoteNumber === undefined)
        console.log(
          "Document numbers skip ahead, so that none is issued twice. The audit log lists the skipped numbers.",
        );
    });
}
