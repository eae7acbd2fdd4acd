import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { MINUTE_MS } from "@/domain/time";
import { closedPeriod } from "@/testing/billed-shop";
import { withCredits } from "@/testing/credited-shop";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";
import { nightlyReconciliationJob } from "./nightly-run";

async function subscribed(count) {
  const world = await createShopifyWorld();
  const shops = [];
  while (shops.length < count) shops.push(await world.install());
  for (const shop of shops) await shop.subscribe();
  world.advanceTo("2026-03-02");
  return {
    world,
    shops,
    statuses: () => Promise.all(shops.map(async (shop) => (await shop.state()).status)),
  };
}

test("an unchanged merchant costs one Admin call, and a filter picks who is in the run", async () => {
  const { world, shops } = await subscribed(3);
  const adminCalls = async () =>
    (await Promise.all(shops.map((shop) => shop.atShopify()))).map((shop) => shop.adminCalls);
  const before = await adminCalls();
  expect(await reconcile(world, { filter: { q: "shop-2" } })).toMatchObject({
    total: 1,
    scope: "Merchants: matching “shop-2”",
  });
  await reconcile(world);
  expect((await adminCalls()).map((calls, index) => calls - before[index])).toEqual([1, 2, 1]);
});

test("a run that would cancel many stops and asks, and the sweep leaves them alone until it is answered", async () => {
  const { world, shops, statuses } = await subscribed(7);
  for (const shop of shops.slice(1))
    await shop.play("set", { webhookMode: "missing" }).then(() => shop.play("cancel_plan"));
  const { id, ...run } = await reconcile(world);
  await world.passTo("2026-03-05");
  expect([run, new Set(await statuses())]).toMatchObject([
    { status: "needs_confirmation", counts: { held: 6 } },
    new Set(["active"]),
  ]);
  expect((await world.api.home.inbox()).map(({ kind }) => kind)).toEqual(["run_asking"]);
  await expect(world.as("support").reconciliation.confirm({ id })).rejects.toThrow("Only finance");
  await world.as("finance").reconciliation.confirm({ id });
  await world.runJobs();
  expect(await world.api.reconciliation.run({ id })).toMatchObject({
    status: "done",
    counts: { repaired: 6, unchanged: 1 },
  });
  expect(await statuses()).toEqual(["active", ...Array(6).fill("cancelled")]);
});

test("an error is never read as cancelled, and a Partner API that is down is said so", async () => {
  const { world, shops, statuses } = await subscribed(1);
  await shops[0].play("fault", { kind: "unavailable" });
  await world.organization({ faults: [{ kind: "unavailable" }] });
  expect(await reconcile(world)).toMatchObject({
    status: "done",
    findings: 0,
    counts: { unreachable: 1 },
    partnerNotice: expect.stringContaining("status 503"),
  });
  expect(await statuses()).toEqual(["active"]);
});

test("a run whose job is lost is taken up where it stopped, a cancelled one is not, and each night has one", async () => {
  const { world, shops } = await subscribed(2);
  const start = (key) => world.api.reconciliation.start({ key });
  const [crashed, cancelled] = [await start("a"), await start("b")];
  expect(await start("a")).toEqual(crashed);
  await world.db.runItem.updateMany({
    where: { runId: crashed.id, merchantId: shops[0].merchantId },
    data: { status: "unreachable" },
  });
  await world.pool.query("DELETE FROM graphile_worker._private_jobs");
  await world.api.reconciliation.cancel(cancelled);
  for (const time of ["2026-03-02T02:00:00Z", "2026-03-03T01:59:00Z"]) {
    world.advanceTo(time);
    await nightlyReconciliationJob.execute(world.services, {}, 1);
    await world.runJobs();
  }
  expect((await world.api.reconciliation.runs({})).rows).toMatchObject([
    { startedBy: "Tallyhouse", status: "done", counts: { unchanged: 2 } },
    { status: "cancelled", counts: { waiting: 2 } },
    { status: "done", counts: { unreachable: 1, unchanged: 1 } },
  ]);
});

test("a closed finding is not raised again, and an open one clears when its cause goes", async () => {
  const { world, shops } = await subscribed(2);
  for (const shop of shops) await shop.play("set", { condition: "barred" });
  await reconcile(world);
  const [{ id }] = (await world.api.reconciliation.findings({ merchantId: shops[0].merchantId })).rows;
  await world.as("support").reconciliation.assign({ id, staffId: world.staff.finance.id });
  expect((await world.api.reconciliation.findings({ assigneeId: world.staff.finance.id })).total).toBe(1);
  await world.as("finance").reconciliation.close({ id, as: "dismissed", note: "Under review at Shopify." });
  await expect(world.api.reconciliation.close({ id, as: "resolved", note: "Again." })).rejects.toThrow(
    "dismissed already",
  );
  await shops[1].play("set", { condition: "open" });
  await reconcile(world);
  expect(
    (await world.api.reconciliation.findings({ status: "all" })).rows.map(({ status }) => status).sort(),
  ).toEqual(["cleared", "dismissed"]);
});

test("an invoice that nothing collects, and more given back than was charged, are findings", async () => {
  const { world, shop: plain } = await closedPeriod();
  const shop = withCredits(world, plain);
  await shop.check();
  await shop.ask({ chargeId: (await shop.claim()).charges.at(-1).id, amount: "59" });
  await shop.play("refund_sale", { amount: "9" });
  await shop.approveInvoice();
  await shop.play("pay_bill");
  await shop.check();
  for (const { id, choices } of await world.api.refunds.unclear({}))
    await world.api.refunds.match({ id, verdict: choices[0][0], reason: "Seen." });
  await shop.play("uninstall");
  await world.billTo("2026-05-01");
  await reconcile(world);
  expect(await findingsOf(world)).toEqual(["given_too_much 900", "not_collected 3500"]);
});

test("`tallyhouse reconcile` does the run itself, and prints its report", async () => {
  const world = await createShopifyWorld(new Date(Date.now() - MINUTE_MS).toISOString());
  const shop = await world.install();
  await shop.subscribe({ test: true });
  const env = {
    DATABASE_URL: world.databaseUrl,
    TALLYHOUSE_SANDBOX_URL: world.sandbox.url,
    TALLYHOUSE_DATA_DIR: world.config.dataDir,
  };
  const command = (...args) =>
    promisify(execFile)(process.execPath, ["bin/tallyhouse.mjs", "reconcile", ...args], { env });
  expect(JSON.parse((await command("shop-1", "--dry-run", "--json")).stdout)).toMatchObject({
    status: "done",
    merchants: [{ domain: shop.domain, findings: ["Test plan on a live shop, 59.00 USD"] }],
  });
  expect(await findingsOf(world)).toEqual([]);
  await expect(command("--status", "rich")).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^--status: /),
  });
});

test("a later run takes over what an unanswered one holds", async () => {
  const { world, shops } = await subscribed(6);
  for (const shop of shops)
    await shop.play("set", { webhookMode: "missing" }).then(() => shop.play("cancel_plan"));
  await reconcile(world);
  await reconcile(world);
  expect(
    (await world.api.reconciliation.runs({})).rows.map(({ status, counts }) => `${status} ${counts.held}`),
  ).toEqual(["needs_confirmation 6", "done 0"]);
});
