import assert from "node:assert/strict";
import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { parse } from "csv-parse";
import { from as copyFrom } from "pg-copy-streams";
import { Random } from "@/demo/random";
import { newImport, startImport } from "@/server/metering/imports/start-import";
import { connectOutsidePool } from "@/server/platform/db";
import { type Installation, withInstallation } from "./installation";
import { atMost, type Benchmark, secondsFor } from "./measure";

function* madeUpOrders(count: number): Generator<string> {
  const random = new Random(1);
  yield "Order id,Order name,Customer id,Email,Placed at,Currency,Subtotal,Status\n";
  for (let number = 1; number <= count; number++) {
    const customer = random.between(1, Math.ceil(count / 2.5));
    const placedAt = new Date(Date.UTC(2024, 0) + number * 30_000).toISOString();
    yield `${5_000_000_000 + number},#${number},${customer},${customer}@shopper.example,${placedAt},USD,${random.between(5, 400)}.50,paid\n`;
  }
}

/** Into a table with the columns and indexes of ours. */
async function parseAndCopy({ databaseUrl, merchantId }: Installation, path: string): Promise<number> {
  const client = await connectOutsidePool(databaseUrl);
  await client.query('CREATE TABLE copied (LIKE "Order" INCLUDING ALL)');
  const into = `COPY copied ("merchantId", key, "externalId", name, "customerId", "customerEmail", "placedAt", currency, status, subtotal,
    test, "taxesIncluded", tax, "refundedTotal") FROM STDIN`;
  async function* toRows(records: AsyncIterable<string[]>) {
    let rows = "";
    for await (const [id, name, customer, email, placedAt, currency, subtotal, status] of records) {
      rows += `${[merchantId, id, id, name, customer, email, placedAt, currency, status, subtotal?.replace(".", ""), "f", "f", 0, 0].join("\t")}\n`;
      if (rows.length < 2 ** 16) continue;
      yield rows;
      rows = "";
    }
    yield rows;
  }
  return secondsFor(() =>
    pipeline(createReadStream(path), parse({ from_line: 2 }), toRows, client.query(copyFrom(into))),
  ).finally(() => client.end());
}

/** The upload, the dry run and the import, by a worker of its own. */
async function importFile(
  { ctx, api, merchantId, start }: Installation,
  path: string,
): Promise<{ seconds: number; megabytes: number }> {
  const { pid } = await start("worker");
  async function reaches(importId: string, status: string) {
    for (;;) {
      const known = await api.imports.get({ importId });
      assert.equal(known.problem, null);
      if (known.status === status) return known;
      await setTimeout(200);
    }
  }
  const seconds = await secondsFor(async () => {
    const { importId } = await startImport(
      ctx,
      newImport.parse({ merchantId, fileName: "orders.csv", options: { referral: { rule: "all" } } }),
      createReadStream(path),
    );
    await api.imports.confirm({ importId, checks: (await reaches(importId, "ready")).checks });
    await reaches(importId, "imported");
  });
  return {
    seconds,
    megabytes: Math.round(
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024,
    ),
  };
}

export const importOrders: Benchmark = async (server, scale) => {
  const measure = (count: number) =>
    withInstallation(server, { days: 1, orderDays: 0 }, async (installation) => {
      const path = join(installation.ctx.config.dataDir, "orders.csv");
      await pipeline(madeUpOrders(count), createWriteStream(path));
      const baseline = await parseAndCopy(installation, path);
      const ours = await importFile(installation, path);
      assert.equal(await installation.ctx.db.order.count(), count);
      return { ...ours, baseline };
    });
  const [small, large] = [
    await measure(Math.round(100_000 * scale)),
    await measure(Math.round(1_000_000 * scale)),
  ];
  return [
    atMost(
      "import",
      large.seconds / large.baseline,
      2,
      `${large.seconds.toFixed(1)} s, and ${large.baseline.toFixed(1)} s`,
    ),
    atMost(
      "import memory",
      large.megabytes / small.megabytes,
      1.3,
      `${large.megabytes} MB, and ${small.megabytes} MB for a tenth`,
    ),
  ];
};
