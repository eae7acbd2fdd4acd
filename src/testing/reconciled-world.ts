import { randomUUID } from "node:crypto";
import { payoutsUrlOf } from "@/server/office/sandbox/play";

export async function reconcile(world, request = {}) {
  const { id } = await world.as("finance").reconciliation.start({ key: randomUUID(), ...request });
  await world.runJobs();
  return world.api.reconciliation.run({ id });
}

export const findingsOf = async (world, { merchantId } = {}) =>
  (await world.api.reconciliation.findings({ merchantId })).rows
    .map(({ kind, stake }) => `${kind} ${stake}`)
    .sort();

export const payoutsExport = async (world) => (await fetch(payoutsUrlOf(world.services))).text();

export const importPayoutsFile = (world, content, options = {}) =>
  world.upload("payouts", { fileName: "payouts.csv", ...options }, content);

/** Every row that a run could change, but for when each shop was last read. */
export async function snapshotOf({ pool }) {
  const tables =
    "Merchant Subscription Agreement Charge Invoice CreditNote PartnerTransaction Finding Operation PayoutRow".split(
      " ",
    );
  const rows = await Promise.all(
    tables.map(async (table) => (await pool.query(`SELECT * FROM "${table}" ORDER BY id`)).rows),
  );
  const { rows: entries } = await pool.query(
    `SELECT id FROM "LedgerEntry" WHERE kind <> 'reconciliation.started' ORDER BY id`,
  );
  return [...rows, entries];
}
