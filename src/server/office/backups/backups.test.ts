import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import { to as copyTo } from "pg-copy-streams";
import { expect, onTestFinished, test } from "vitest";
import { JOBS } from "@/server/api/jobs";
import { appRouter } from "@/server/api/root";
import { openServices } from "@/server/api/services";
import { invoiceSweepJob } from "@/server/books/invoices/jobs";
import { partnerSyncJob } from "@/server/channels/partner/sync-partner";
import { syncSweepJob } from "@/server/channels/sync/jobs";
import { followUpOperationsJob } from "@/server/gateway/operations/jobs";
import { playInstall } from "@/server/office/sandbox/play";
import { ManualClock } from "@/server/platform/clock";
import { readConfig } from "@/server/platform/config";
import { closeConnections, openConnections } from "@/server/platform/connections";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { connectOutsidePool } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { runDueJobs } from "@/server/platform/worker";
import { closedPeriod } from "@/testing/billed-shop";
import { paidShop, withCredits } from "@/testing/credited-shop";
import { newDatabase } from "@/testing/database";
import { directStore } from "@/testing/direct-store";
import { onAppPricing, PRICED_GROWTH } from "@/testing/priced-shop";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { query } from "@/testing/scratch-server";
import { createWorld } from "@/testing/world";
import { copyTarget } from "./backup-file";
import { prepareRestoredDatabase } from "./prepare-restored-database";
import { restoreBackup } from "./restore-backup";
import { writeBackup } from "./write-backup";

async function backUp(world, name = "backup.gz") {
  const path = join(world.config.dataDir, name);
  await writeBackup(world.databaseUrl, path, world.clock.now());
  return path;
}

/** The same Tallyhouse, and the same sandbox, on a restored database. */
async function restore(world, path, lastIssued = {}) {
  const url = await newDatabase("template0");
  await restoreBackup(url, path, (client) => prepareRestoredDatabase(client, world.clock.now(), lastIssued));
  const connections = openConnections(url);
  onTestFinished(() => closeConnections(connections));
  const services = { ...world.services, ...connections };
  const api = appRouter.createCaller({ ...services, staff: world.staff.admin });
  async function work(time) {
    world.advanceTo(time);
    for (const job of [followUpOperationsJob, syncSweepJob, partnerSyncJob, invoiceSweepJob])
      await job.execute(services, {}, 1);
    await runDueJobs(services, JOBS);
  }
  return { ...services, services, api, as: () => api, work, runJobs: () => runDueJobs(services, JOBS) };
}

const rowsOf = async (url, { name, columns }) =>
  (
    await query(url, `SELECT (${columns.map((each) => `"${each}"`)})::text AS row FROM "${name}" ORDER BY 1`)
  ).map(({ row }) => row);

test("a restored database holds every row, its queue and its guards", async () => {
  const { world, shop } = await closedPeriod();
  await world.api.history.addNote({
    id: randomUUID(),
    merchantId: shop.merchantId,
    body: "Two lines,\n\\.\n\ta tab and \u2028 ü",
  });
  await world.webhook("shop/update", shop.domain, {});
  const url = await newDatabase("template0");
  const { tables, jobs } = await restoreBackup(url, await backUp(world));
  for (const table of tables)
    expect(await rowsOf(url, table), table.name).toEqual(await rowsOf(world.databaseUrl, table));
  expect([tables.length, jobs.length]).toEqual([Object.keys(Prisma.ModelName).length, 1]);
  expect(
    await query(
      url,
      `SELECT (SELECT count(*)::int FROM graphile_worker.jobs) AS jobs, nextval('"LedgerEntry_id_seq"') > max(id) AS goes_on FROM "LedgerEntry"`,
    ),
  ).toEqual([{ jobs: 1, goes_on: true }]);
  await expect(query(url, 'DELETE FROM "LedgerEntry"')).rejects.toThrow();
});

test("a damaged file restores nothing, and neither a file nor a database is overwritten", async () => {
  const world = await createWorld();
  const path = await backUp(world);
  await expect(backUp(world)).rejects.toThrow("exists already");
  await expect(restoreBackup(world.databaseUrl, path)).rejects.toThrow("is not empty");
  const whole = readFileSync(path);
  const url = await newDatabase("template0");
  for (const broken of [whole.subarray(0, -4), gzipSync(gunzipSync(whole).subarray(0, -3)), "plain text"]) {
    writeFileSync(path, broken);
    await expect(restoreBackup(url, path)).rejects.toThrow("not a whole backup");
  }
  writeFileSync(path, whole);
  await restoreBackup(url, path);
  expect(await query(url, 'SELECT FROM "Staff"')).toHaveLength(4);
});

test.each([
  ["a usage record", {}],
  ["a one-time charge", { interval: "annual", cap: null, baseFee: "590" }],
])("an invoice that was collected by %s after the backup is not charged again", async (_, terms) => {
  const { world, shop, id } = await closedPeriod({ terms });
  const path = await backUp(world);
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  if (terms.interval) await shop.approve();
  world.advanceTo("2026-04-10");

  const restored = await restore(world, path);
  await restored.api.invoices.approve({ invoices: [await restored.api.invoices.get({ id })] });
  for (const day of ["2026-04-11", "2026-04-12"]) await restored.work(day);
  const { bill, purchases } = await shop.atShopify();
  expect([
    bill.filter(({ amount }) => amount === "35").length,
    purchases.length,
    (await restored.api.invoices.get({ id })).status,
  ]).toEqual([1, terms.interval ? 1 : 0, "collected"]);
});

test("a credit that was approved after the backup is not sent again", async () => {
  const { world, shop } = await paidShop();
  const { id } = await shop.ask({ amount: "150" });
  const path = await backUp(world);
  await world.as("finance").credits.approve({ id, acceptedWarnings: [] });
  const restored = await restore(world, path);
  await restored.api.credits.approve({ id, acceptedWarnings: [] });
  expect([await shop.credits(), (await restored.api.credits.get({ id })).status]).toEqual([
    ["150"],
    "pending",
  ]);
});

test("a meter whose cycle has ended since the backup gets no report until finance has looked", async () => {
  const { world, shop, meters } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.use(1200, "2026-03-19");
  const path = await backUp(world);
  await shop.use(100, "2026-03-20");
  for (const day of ["2026-03-21", "2026-04-02"]) await world.passTo(day);
  const restored = await restore(world, path);
  await restored.work("2026-04-03");
  await reconcile(restored);
  expect([await meters(), await findingsOf(restored)]).toEqual([{}, [expect.stringMatching(/^restored/)]]);
});

test("the stored database of each release opens whole", async () => {
  for (const name of readdirSync("src/testing/releases")) {
    const path = join("src/testing/releases", name);
    const url = await newDatabase("template0");
    const { tables, takenAt } = await restoreBackup(url, path);
    const stored = gunzipSync(readFileSync(path))
      .toString()
      .replace(/.*\n/, "\n")
      .split(/(?<=\n)\\\.(?=\n)/);
    const client = await connectOutsidePool(url);
    for (const [index, table] of tables.entries()) {
      const now = await text(client.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`)));
      expect(`\n${now}`.split("\n").sort(), table.name).toEqual(stored[index].split("\n").sort());
    }
    await client.end();

    const services = await openServices(readConfig({}), url, new ManualClock(takenAt));
    onTestFinished(() => closeConnections(services));
    const api = appRouter.createCaller({
      ...services,
      staff: await services.db.staff.findFirst({ where: { role: "admin" } }),
    });
    for (const { id: merchantId } of await services.db.merchant.findMany())
      await Promise.all([
        api.subscriptions.view({ merchantId }),
        api.history.list({ merchantId }),
        api.invoices.recentPeriods({ merchantId }),
      ]);
    for (const { id } of await services.db.creditNote.findMany()) await api.credits.get({ id });
    for (const { id } of await services.db.payment.findMany()) await api.payments.get({ id });
    for (const { id } of await services.db.storeContract.findMany()) await api.contracts.get({ id });
    for (const { id, amount } of await services.db.invoice.findMany({ take: 20 }))
      expect((await api.invoices.get({ id })).amount).toBe(amount);
  }
});

test("a fee that was reported on a plan which has changed since is held, and not reported again", async () => {
  const { world, shop, pick, meters } = await onAppPricing();
  world.advanceTo("2026-03-20");
  await shop.order("1", "2026-03-10", "1000");
  await world.billTo("2026-03-31");
  const { id } = await shop.invoice();
  const path = await backUp(world);
  await shop.order("2", "2026-03-11", "100");
  await world.billTo("2026-04-01");
  await shop.approveInvoice();
  await world.billTo("2026-04-02");
  await pick({ ...PRICED_GROWTH, handle: "other", name: "Other" });
  const restored = await restore(world, path);
  await restored.api.invoices.approve({ invoices: [await restored.api.invoices.get({ id })] });
  for (const day of ["2026-04-03", "2026-04-04"]) await restored.work(day);
  expect([await meters(), await shop.bill()]).toEqual([{}, ["59", "59", "38.5"]]);
});

test("a forgotten charge pays its invoice when an uninstalled shop comes back", async () => {
  const { world, shop, id } = await closedPeriod();
  await shop.approveInvoice();
  const path = await backUp(world);
  await world.billTo("2026-04-01");
  await shop.play("uninstall");
  await world.settle();
  const restored = await restore(world, path);
  for (const day of ["2026-04-02", "2026-04-20"]) await restored.work(day);
  await playInstall({ ...restored.services, actor: SYSTEM_ACTOR }, shop.domain);
  expect((await restored.api.invoices.get({ id })).status).toBe("collected");
});

test("a credit that the backup knows nothing of is a finding, and stops another until that is closed", async () => {
  const { world, shop } = await paidShop();
  const path = await backUp(world);
  await shop.ask({ amount: "20" });
  const restored = await restore(world, path);
  world.advanceTo("2026-03-21");
  await reconcile(restored);
  expect(await findingsOf(restored)).toEqual(["forgotten_credit 2000"]);
  await expect(withCredits(restored, shop).ask({ amount: "20" })).rejects.toThrow("Close its finding");
});

/** Approves a direct store's draft and gives the store two credits. Returns the numbers that they got. */
async function issueDocuments(installation, store, id) {
  const [{ name }] = await installation.api.invoices.approve({
    invoices: [await installation.api.invoices.get({ id })],
  });
  const credit = async (amount) =>
    `CN ${(await withCredits(installation, store).ask({ amount, knowingly: true })).number}`;
  return [name, await credit("1"), await credit("2")];
}

test("no number is issued twice, even when one backup of a direct store is restored twice", async () => {
  const { world, store } = await directStore();
  const { id } = await store.invoice();
  const path = await backUp(world);
  const numbers = await issueDocuments(world, store, id);
  for (const _ of [1, 2]) {
    const restored = await restore(world, path);
    const [invoice, ...credits] = await issueDocuments(restored, store, id);
    numbers.push(invoice, ...credits);
    expect((await restored.api.invoices.list({ status: "all", q: invoice })).rows).toHaveLength(1);
    const gaps = await restored.db.auditEntry.findMany({ where: { kind: { endsWith: ".numbers_skipped" } } });
    expect(gaps.map(({ summary }) => summary)).toEqual([
      expect.stringMatching(/^Skipped the invoice numbers INV-000001 to INV-\d+ /),
      expect.stringMatching(/^Skipped the credit note numbers CN-000001 to CN-\d+ /),
    ]);
  }
  expect(new Set(numbers).size).toBe(9);
});

test("an operator who knows the last numbers can continue from them", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await world.billTo("2026-02-28");
  const { id } = await store.invoice();
  const path = await backUp(world);
  await expect(restore(world, path, { lastInvoiceNumber: 0 })).rejects.toThrow("already holds INV-000001");
  await expect(restore(world, path, { lastInvoiceNumber: 999_999_999 })).rejects.toThrow("cannot have been");
  const restored = await restore(world, path, { lastInvoiceNumber: 7, lastCreditNoteNumber: 0 });
  expect(await issueDocuments(restored, store, id)).toEqual(["INV-000008", "CN 1", "CN 2"]);
  expect(await restored.db.auditEntry.count({ where: { kind: { endsWith: ".numbers_skipped" } } })).toBe(1);
});
