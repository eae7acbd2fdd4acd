import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { UPLOADS } from "@/server/api/files";
import { authorize } from "@/server/platform/authorize";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { query } from "@/testing/database";
import { at, usd } from "@/testing/examples";
import { respelled, SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";
import { createWorld, ORDER_HEADER } from "@/testing/world";
import { applyImportJob } from "./apply-import";
import { discardAbandonedImports } from "./discard-import";

const EXPORT = toCsv(SHOPIFY_EXPORT);
const ROUNDED_EXPORT = toCsv(respelled(SHOPIFY_EXPORT, /^77\d{11}$/, "7.7E+12"));
const WITH_STATUS = `${ORDER_HEADER},Status`;
const feeOf = async (shop) => (await shop.preview()).totals.inArrears;

async function start() {
  const world = await createWorld();
  return { world, shop: await world.merchant() };
}

describe("a dry run", () => {
  test("says what would be added, changed, left and rejected, and changes no order", async () => {
    const { world, shop } = await start();
    await shop.import([
      WITH_STATUS,
      "1,a,2026-03-10,100,pending",
      "2,a,2026-03-11,100,paid",
      "3,b,2026-03-12,100,paid",
    ]);
    const before = await shop.orders();

    const dryRun = await shop.dryRun([
      WITH_STATUS,
      "1,a,2026-03-10,100,paid",
      "2,a,2026-03-11,100,pending",
      "3,b,2026-03-12,100,paid",
      "4,b,2026-02-01,100,paid",
      "5,b,never,100,paid",
    ]);

    expect(dryRun.summary).toMatchObject({ added: 1, changed: 1, stale: 1, unchanged: 1, rejected: 1 });
    expect(dryRun.summary.warnings.at(-1)).toContain("Billing began on 1 Mar 2026. The 1 order from before");
    const importId = dryRun.id;
    expect((await world.api.imports.orders({ importId, effect: "changed" })).rows).toMatchObject([
      { row: 2, difference: "Status: from unpaid to paid" },
    ]);
    expect((await world.download("rejections.csv", { importId })).toString()).toContain(
      '6,Placed at,"""never"" is not a date."',
    );
    expect(await shop.orders()).toEqual(before);
  });

  test("asks about what is ambiguous, and runs again with the answer", async () => {
    const { world, shop } = await start();
    const { id: importId, ...asked } = await shop.dryRun([ORDER_HEADER, "1,a,03/04/2026,100"]);
    expect(asked).toMatchObject({ status: "needs_input", problemField: "dateOrder", summary: null });
    expect(await world.api.imports.outline({ importId })).toMatchObject({
      examples: ["1", "a", "03/04/2026", "100"],
      columns: { placedAt: 2 },
    });

    await world.api.imports.correct({ importId, options: { ...asked.options, dateOrder: "day-first" } });
    await world.runJobs();
    await shop.confirm(await world.api.imports.get({ importId }));
    expect(await shop.orders()).toMatchObject([{ placedAt: at("2026-04-03") }]);
  });

  test("that was run again cannot be confirmed by someone who saw the earlier one", async () => {
    const { world, shop } = await start();
    const seen = await shop.dryRun(EXPORT);
    await world.api.imports.correct({ importId: seen.id, options: { referral: { rule: "unstated" } } });
    await world.runJobs();
    await expect(shop.confirm(seen)).rejects.toThrow("run again since you saw it");
  });

  test("runs again when another import changes the orders, so what is confirmed is what was seen", async () => {
    const { world, shop } = await start();
    const earlier = await shop.import([ORDER_HEADER, "1,a,2026-03-10,100"]);
    const seen = await shop.dryRun([ORDER_HEADER, "1,a,2026-03-10,100", "2,a,2026-03-11,100"]);
    await shop.undo(earlier);
    await expect(shop.confirm(seen)).rejects.toThrow("run again since you saw it");
    expect((await world.api.imports.get({ importId: seen.id })).summary.added).toBe(2);
  });

  test("knows 5001 as #5001, and warns of an order that looks known under another number", async () => {
    const { shop } = await start();
    await shop.import(EXPORT);
    const row = "5001,elm@shop.example,2026-03-10T13:00:00Z,90.00";
    expect((await shop.dryRun(["Order number,Email,Date,Subtotal", row])).summary.added).toBe(0);
    expect((await shop.dryRun(["Order id,Email,Date,Subtotal", row])).summary.warnings.at(-1)).toContain(
      "1 added order may be known already",
    );
  });

  test("with rejected rows is imported only when someone agrees to leave them out", async () => {
    const { shop } = await start();
    const dryRun = await shop.dryRun([ORDER_HEADER, "1,a,2026-03-10,100", "2,a,2026-03-10,lots"]);
    await expect(shop.confirm(dryRun)).rejects.toThrow("Agree to leave out the 1 rejected row");
    expect(await shop.confirm(dryRun, true)).toMatchObject({
      status: "imported",
      summary: { added: 1, rejected: 1 },
    });
  });
});

describe("importing", () => {
  test("bills the orders, is recorded under the person who confirmed it, and again changes nothing", async () => {
    const { world, shop } = await start();
    await shop.import(EXPORT);
    expect(await feeOf(shop)).toEqual(usd("38.50"));
    const [entry] = (await world.api.history.list({ merchantId: shop.merchantId })).rows;
    expect(entry).toMatchObject({ summary: "Imported orders.csv: 9 added", actorName: "Test admin" });
    expect(await world.api.merchants.get({ merchantId: shop.merchantId })).toMatchObject({
      orderCount: 9,
      lastOrderAt: at("2026-03-28T13:00:00Z"),
    });

    const again = await shop.dryRun(EXPORT);
    expect(again.summary).toMatchObject({ added: 0, changed: 0, unchanged: 9 });
    await expect(shop.confirm(again)).rejects.toThrow("adds and changes nothing");
  });

  test("a double click and a job that runs twice import once", async () => {
    const { world, shop } = await start();
    const { id: importId, checks } = await shop.dryRun(EXPORT);
    const clicks = await Promise.allSettled(
      [1, 2].map(() => world.api.imports.confirm({ importId, checks })),
    );
    expect(clicks.map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
    await Promise.all([1, 2].map(() => applyImportJob.execute(world.services, { input: { importId } }, 1)));
    expect(await world.db.auditEntry.count({ where: { kind: "import.applied" } })).toBe(1);
  });

  test("two dry runs of one file, both confirmed, leave each order once", async () => {
    const { world, shop } = await start();
    const [first, second] = [await shop.dryRun(EXPORT), await shop.dryRun(EXPORT)];
    for (const { id, checks } of [first, second]) await world.api.imports.confirm({ importId: id, checks });
    await world.runJobs();
    expect((await world.api.imports.get({ importId: second.id })).summary).toMatchObject({
      added: 0,
      unchanged: 9,
    });
    expect(await shop.orders()).toHaveLength(9);
  });

  test("a file with rounded ids meets the same orders by name, whichever comes first", async () => {
    const { world, shop } = await start();
    await shop.import(EXPORT);
    expect((await shop.dryRun(ROUNDED_EXPORT)).summary).toMatchObject({ added: 0, unchanged: 9 });

    const other = await world.merchant();
    await other.import(ROUNDED_EXPORT);
    const withIds = await other.import(EXPORT);
    expect([withIds.summary.added, (await other.orders()).length, await feeOf(other)]).toEqual([
      0,
      9,
      usd("38.50"),
    ]);
    await other.undo(withIds);
    expect((await other.dryRun(ROUNDED_EXPORT)).summary).toMatchObject({ added: 0, unchanged: 9 });
  });

  test("a fault near the end leaves no order behind, and after its retries says so", async () => {
    const { world, shop } = await start();
    const rows = Array.from({ length: 6000 }, (_, index) => `${index},a,2026-03-10,1`);
    const { id: importId, checks } = await shop.dryRun([ORDER_HEADER, ...rows]);
    await query(world.databaseUrl, `ALTER TABLE "Order" ADD CONSTRAINT fault CHECK ("externalId" <> '5999')`);
    await world.api.imports.confirm({ importId, checks });

    await expect(world.runJobs()).rejects.toThrow("fault");
    await applyImportJob.execute(world.services, { input: { importId } }, 4);

    expect(await shop.orders()).toEqual([]);
    expect(await world.api.imports.get({ importId })).toMatchObject({
      status: "ready",
      problem: expect.stringContaining("no order was changed"),
    });
    expect(await world.db.auditEntry.findFirst({ where: { kind: "import.failed" } })).toMatchObject({
      succeeded: false,
    });
  });

  test("an upload that breaks off leaves nothing", async () => {
    const { world, shop } = await start();
    async function* brokenOff() {
      yield Buffer.alloc(600_000, "x");
      throw new Error("connection lost");
    }
    const ctx = authorize(world.contextOf("finance"), "orders:import");
    const input = { merchantId: shop.merchantId, fileName: "orders.csv" };
    await expect(UPLOADS.orders.run(ctx, input, Readable.from(brokenOff()))).rejects.toThrow(
      "connection lost",
    );
    expect([await world.db.orderImport.count(), await world.db.uploadChunk.count()]).toEqual([0, 0]);
  });
});

describe("undoing", () => {
  test("an earlier import keeps what a later one also saw; undoing the later one takes its changes back", async () => {
    const { shop } = await start();
    const first = await shop.import([WITH_STATUS, "1,a,2026-03-10,100,pending", "2,a,2026-03-11,100,paid"]);
    const afterFirst = await shop.orders();
    const secondFile = [WITH_STATUS, "1,a,2026-03-10,100,paid", "3,a,2026-03-12,100,paid"];

    await shop.undo(await shop.import(secondFile));
    expect(await shop.orders()).toEqual(afterFirst);

    await shop.import(secondFile);
    await shop.undo(first);
    expect((await shop.orders()).map(({ externalId, status }) => `${externalId} ${status}`)).toEqual([
      "1 paid",
      "3 paid",
    ]);
  });

  test("is refused once the import is invoiced, and a second time", async () => {
    const { world, shop } = await start();
    const imported = await shop.import(EXPORT);
    const invoiced = (invoicedAt) => world.db.orderImport.updateMany({ data: { invoicedAt } });
    await invoiced(at("2026-04-08"));
    await expect(shop.undo(imported)).rejects.toThrow("have been invoiced");
    expect(await shop.orders()).toHaveLength(9);

    await invoiced(null);
    await shop.undo(imported);
    await expect(shop.undo(imported)).rejects.toThrow("is now undone");
  });
});

describe("shoppers' data", () => {
  async function everythingStored({ databaseUrl }) {
    const tables = await query(
      databaseUrl,
      "SELECT schemaname, tablename FROM pg_tables WHERE schemaname IN ('public', 'graphile_worker')",
    );
    const dumps = tables.map((table) =>
      query(databaseUrl, `SELECT t::text FROM ${table.schemaname}."${table.tablename}" t`),
    );
    return JSON.stringify(await Promise.all(dumps));
  }

  test("is never readable in the database, and the file goes when the import is made", async () => {
    const { world, shop } = await start();
    const dryRun = await shop.dryRun(EXPORT);
    const stored = await everythingStored(world);
    expect(stored).toContain("#5001");
    expect(stored).not.toMatch(
      new RegExp(`shop\\.example|${Buffer.from("shop.example").toString("hex")}`, "i"),
    );

    await shop.confirm(dryRun);
    expect([
      await world.db.uploadChunk.count(),
      await world.api.imports.outline({ importId: dryRun.id }),
    ]).toEqual([0, null]);
    expect(
      (await world.api.orders.list({ merchantId: shop.merchantId, q: "YEW@shop.example" })).rows.map(
        ({ name }) => name,
      ),
    ).toEqual(["#5004", "#5006"]);
  });

  test("in an upload that nobody confirms is deleted after a week", async () => {
    const { world, shop } = await start();
    await shop.dryRun(EXPORT);
    const sweepOn = async (day) => {
      world.advanceTo(day);
      await discardAbandonedImports({ ...world.services, actor: SYSTEM_ACTOR });
      await world.runJobs();
      return [await world.db.uploadChunk.count(), await world.db.orderCopy.count()];
    };
    expect(await sweepOn("2026-04-08")).toEqual([1, 9]);
    expect(await sweepOn("2026-04-09")).toEqual([0, 0]);
  });
});
