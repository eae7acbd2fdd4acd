// The upgrade from a release that had no ledger.

import { expect, onTestFinished, test } from "vitest";
import { openServices } from "@/server/api/services";
import { restoreBackup } from "@/server/office/backups/restore-backup";
import { refreshFigures } from "@/server/office/reports/refresh-figures";
import { ManualClock } from "@/server/platform/clock";
import { readConfig } from "@/server/platform/config";
import { closeConnections } from "@/server/platform/connections";
import { closedPeriod } from "@/testing/billed-shop";
import { withCredits } from "@/testing/credited-shop";
import { newDatabase } from "@/testing/database";
import { query } from "@/testing/scratch-server";
import { findDifferences } from "./find-differences";
import { postHistory } from "./post-history";

const TOTALS = `SELECT concat_ws(' ', measure, currency, day, amount) AS total FROM "DayTotal" WHERE amount <> 0 ORDER BY 1`;

test("the 0.1.0 backup is posted although the first start is cut short, and every report total stays the same", async () => {
  const url = await newDatabase("template0");
  const { takenAt } = await restoreBackup(url, "src/testing/releases/0.1.0.backup.gz");
  const before = await query(url, TOTALS);
  expect(before.length).toBeGreaterThan(1000);
  const open = () => openServices(readConfig({}), url, new ManualClock(takenAt));

  const [{ merchantId }] = await query(
    url,
    `SELECT "merchantId" FROM "UnpostedMerchant" WHERE "merchantId" IS NOT NULL ORDER BY id OFFSET 20 LIMIT 1`,
  );
  await query(url, `ALTER TABLE "Posting" ADD CONSTRAINT fault CHECK ("merchantId" <> '${merchantId}')`);
  await expect(open()).rejects.toThrow("fault");
  expect((await query(url, `SELECT DISTINCT "merchantId" FROM "Posting"`)).length).toBeGreaterThan(10);
  await query(url, `ALTER TABLE "Posting" DROP CONSTRAINT fault`);

  const services = await open();
  onTestFinished(() => closeConnections(services));
  await query(
    url,
    `DELETE FROM "Figure"; DELETE FROM "DayTotal"; INSERT INTO "StaleFigures" ("merchantId", "dueAt") SELECT id, 'epoch' FROM "Merchant"`,
  );
  expect(await refreshFigures(services, 1000)).toBe(true);
  expect(await query(url, TOTALS)).toEqual(before);
  expect([await findDifferences(services.db), await services.db.ledgerIssue.findMany()]).toEqual([[], []]);
});

test("a fee that went back twice before the ledger is listed for finance, and is not charged again", async () => {
  const { world, shop } = await closedPeriod();
  const { merchantId } = shop;
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  const credited = withCredits(world, shop);
  const { id: chargeId } = await credited.charge("usage");
  await shop.order("1", "2026-03-10", "1000", { status: "refunded" });
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  world.advanceTo("2026-05-01");
  const { id } = await credited.ask({ amount: "35", knowingly: true });

  // The books as an older release could leave them: a credit of the same charge, and no postings.
  await query(
    world.databaseUrl,
    `SET session_replication_role = replica;
    UPDATE "CreditNote" SET "chargeId" = '${chargeId}' WHERE id = '${id}';
    DELETE FROM "FeeEntry"; DELETE FROM "PostingLine"; DELETE FROM "Posting";
    INSERT INTO "UnpostedMerchant" ("merchantId") VALUES ('${merchantId}')`,
  );
  await postHistory(world.services);

  const listed = async () =>
    (await world.api.home.inbox()).filter(({ kind }) => kind === "over_returned").map(({ detail }) => detail);
  expect(await listed()).toEqual([
    expect.stringMatching(
      /^The merchant got back 35.00 USD more than they paid for a fee for 1 Mar 2026.*35.00 USD was collected and 70.00 USD was returned/,
    ),
  ]);
  await world.billTo("2026-05-30");
  expect((await shop.invoice()).amount).toBe(-3500n);
  await world
    .as("finance")
    .statements.dismissIssue((await world.api.statements.view({ merchantId })).issues[0]);
  expect(await listed()).toEqual([]);
});

test("a charge that Shopify dated before its invoice still counts as having paid that invoice's fee", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await shop.order("1", "2026-03-10", "1000", { status: "refunded" });
  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  await query(
    world.databaseUrl,
    `SET session_replication_role = replica;
    UPDATE "Charge" SET "createdAt" = '2026-03-30' WHERE kind = 'usage';
    DELETE FROM "FeeEntry"; DELETE FROM "PostingLine"; DELETE FROM "Posting";
    INSERT INTO "UnpostedMerchant" ("merchantId") VALUES ('${shop.merchantId}')`,
  );
  await postHistory(world.services);
  expect((await withCredits(world, shop).charge("usage")).left.minor).toBe(0n);
});
