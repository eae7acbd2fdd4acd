import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test, vi } from "vitest";
import { toDecimal } from "@/domain/money";
import { HOUR_MS } from "@/domain/time";
import { followUpOperationsJob } from "@/server/gateway/operations/jobs";
import { paidShop, refusal, withCredits } from "@/testing/credited-shop";
import { query } from "@/testing/database";
import { findingsOf, reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";

const fault = (shop, kind) => shop.play("fault", { kind, on: "appCreditCreate" });

test("a double click, and the same form sent again later, make one credit", async () => {
  const { shop } = await paidShop();
  const notes = await Promise.all([shop.ask({ key: "form" }), shop.ask({ key: "form" })]);
  notes.push(await shop.ask({ key: "form", amount: "10.00" }));
  expect(notes.map(({ number, status }) => `${number} ${status}`)).toEqual([
    "1 pending",
    "1 pending",
    "1 pending",
  ]);
  await expect(shop.ask({ key: "form", amount: "11" })).rejects.toThrow(
    "has already asked for a credit CN-000001 of 10.00 USD",
  );
  expect(await shop.credits()).toEqual(["10"]);
});

test("after a reload the form has a new key, and is stopped by the credit that it has not seen", async () => {
  const { shop } = await paidShop();
  await shop.ask();
  expect(await refusal(shop.ask())).toEqual({
    acceptedWarnings: expect.stringContaining("Test support asked for a credit of 10.00 USD"),
  });
  expect(await shop.credits()).toEqual(["10"]);
  await shop.ask({ knowingly: true });
  expect(await shop.credits()).toEqual(["10", "10"]);
});

test("two people who ask at once, or approve at once, make one credit", async () => {
  const { world, shop, chargeId } = await paidShop();
  const asked = await Promise.allSettled(["support", "finance"].map((role) => shop.ask({ role, chargeId })));
  expect(asked.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  const { id, warnings } = await shop.ask({ amount: "200", knowingly: true });
  await Promise.all(
    ["finance", "admin"].map((role) => world.as(role).credits.approve({ id, acceptedWarnings: warnings })),
  );
  expect([await shop.credits(), (await shop.note(id)).number]).toEqual([["10", "200"], 2]);
});

test.each(["lost_reply", "internal_error"])("after %s the credit is found by its reference", async (kind) => {
  const { world, shop } = await paidShop();
  await fault(shop, kind);
  const { id, status, reference } = await shop.ask();
  expect(status).toBe("pending");
  expect((await shop.atShopify()).credits).toMatchObject([
    { description: `CN-000001: Goodwill (ref. ${reference})` },
  ]);
  expect((await world.api.operations.list({})).total).toBe(0);
  await world.passTo("2026-03-22");
  expect([(await shop.note(id)).status, await shop.bill()]).toEqual(["applied", ["59", "-10"]]);
});

test("while the Partner API lags, the Admin API shows a lost credit", async () => {
  const { shop } = await paidShop();
  await shop.play("set", { partnerLagHours: 100 });
  await fault(shop, "lost_reply");
  expect((await shop.ask()).status).toBe("pending");
});

test("a lost request stays unknown, blocks the next, and is sent again only by a person", async () => {
  const { world, shop } = await paidShop();
  await fault(shop, "lost_request");
  const { id, attempts } = await shop.ask();
  for (let day = 21; day < 28; day++) await world.passTo(`2026-03-${day}`);
  const { status, operation, reply } = await shop.note(id);
  expect([status, operation.dueAt, await shop.credits()]).toEqual(["unknown", null, []]);
  expect(reply).not.toContain("issued");
  await expect(shop.ask({ knowingly: true })).rejects.toThrow("may have reached Shopify");
  await expect(world.api.credits.retry({ id, attempts })).rejects.toThrow("is now unknown");

  await world.api.operations.settle({
    id: operation.id,
    happened: false,
    reason: "Not in the Partner Dashboard.",
  });
  await Promise.all([1, 2].map(() => world.api.credits.retry({ id, attempts })));
  expect([(await shop.note(id)).status, await shop.credits()]).toEqual(["pending", ["10"]]);
});

test("a credit that a person wrongly closed as not made is found before it is sent again", async () => {
  const { world, shop } = await paidShop();
  await shop.play("set", { partnerLagHours: 2 });
  await shop.play("fault", { kind: "unavailable", on: "query Credits" });
  await fault(shop, "lost_reply");
  const { id, attempts, operation } = await shop.ask();
  await world.api.operations.settle({ id: operation.id, happened: false, reason: "Did not see it." });
  await expect(world.api.credits.retry({ id, attempts })).rejects.toThrow("is now pending");
  expect(await shop.credits()).toEqual(["10"]);
});

test("a worker that is killed while Shopify holds its call leaves one credit, which is then found", async () => {
  const world = await createShopifyWorld(new Date(Date.now() - HOUR_MS).toISOString());
  const shop = withCredits(world, await world.install());
  // The web server dies between storing the credit and sending it, which leaves it to the worker.
  await query(world.databaseUrl, `ALTER TABLE "Operation" ADD CONSTRAINT crash CHECK (status <> 'sending')`);
  await expect(shop.ask()).rejects.toThrow();
  await query(world.databaseUrl, `ALTER TABLE "Operation" DROP CONSTRAINT crash`);
  await fault(shop, "no_answer");
  await followUpOperationsJob.enqueue(world.db, world.ctx, undefined);
  const env = {
    DATABASE_URL: world.databaseUrl,
    TALLYHOUSE_SANDBOX_URL: world.sandbox.url,
    TALLYHOUSE_DATA_DIR: world.config.dataDir,
  };
  const worker = spawn(process.execPath, ["bin/tallyhouse.mjs", "worker"], { env });
  onTestFinished(() => void worker.kill("SIGKILL"));
  await vi.waitFor(async () => expect(await shop.credits()).toEqual(["10"]), 60_000);
  worker.kill("SIGKILL");
  await once(worker, "exit");

  const status = async () => (await world.api.credits.list({})).rows.map((note) => note.status);
  expect(await status()).toEqual(["sending"]);
  await world.passTo(new Date(Date.now() + HOUR_MS).toISOString());
  expect([await status(), await shop.credits()]).toEqual([["pending"], ["10"]]);
});

test("a credit that Shopify refuses stays owed with its reason, holds its share of the ceiling, and can be retried", async () => {
  const { world, shop, chargeId } = await paidShop();
  await world.organization({ otherEarnings: "-45" });
  const { id, attempts, ...note } = await shop.ask({ chargeId });
  expect(note).toMatchObject({ status: "failed", problem: "Amount exceeds your pending payouts" });
  expect(toDecimal((await shop.charge()).left)).toBe("49.00");
  expect((await world.api.home.inbox()).map(({ kind }) => kind)).toEqual(["credit_failed"]);
  expect(await world.pdfText("credit-note.pdf", { id })).toContain("has not been issued");

  await world.organization({ otherEarnings: "0" });
  await world.api.credits.retry({ id, attempts });
  expect([await shop.note(id), await shop.credits()]).toMatchObject([
    { status: "pending", number: 1 },
    ["10"],
  ]);
});

test("a credit that fails after it was taken is owed again, and its failure is not taken for the retry's", async () => {
  const { world, shop } = await paidShop();
  const { id } = await shop.ask();
  await shop.play("fail_credit");
  await world.passTo("2026-03-20T01:00:00Z");
  expect((await shop.note(id)).status).toBe("failed");
  await fault(shop, "lost_request");
  await world.api.credits.retry({ id, attempts: 1 });
  expect((await shop.note(id)).status).toBe("unknown");
});

test("with the Partner API down, nothing is stored or sent", async () => {
  const { world, shop } = await paidShop();
  await shop.play("fault", { kind: "unavailable", on: "transactions" });
  await expect(shop.ask()).rejects.toThrow("Nothing was changed");
  expect([await world.db.creditNote.count(), await shop.credits()]).toEqual([0, []]);
});

test("a credit that was wrongly settled as done becomes a finding, and can be made owed again", async () => {
  const { world, shop } = await paidShop();
  await fault(shop, "lost_request");
  const { id, operation } = await shop.ask();
  await world.api.operations.settle({ id: operation.id, happened: true, reason: "Thought so." });
  await world.passTo("2026-03-24");
  await reconcile(world);
  expect(await findingsOf(world)).toEqual(["not_at_shopify 1000"]);
  await world.api.credits.markLost({ id, reason: "It is not there." });
  await world.api.credits.retry({ id, attempts: 1 });
  await expect(world.api.credits.markLost({ id, reason: "Again." })).rejects.toThrow(
    "Shopify has shown this credit",
  );
  expect(await shop.credits()).toEqual(["10"]);
});
