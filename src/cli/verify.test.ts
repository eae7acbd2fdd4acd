import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { query } from "@/testing/scratch-server";

async function verify({ databaseUrl, config }, ...flags) {
  const env = { ...process.env, DATABASE_URL: databaseUrl, TALLYHOUSE_DATA_DIR: config.dataDir };
  const child = spawn(process.execPath, ["bin/tallyhouse.mjs", "verify", ...flags], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [output, [code]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  return { code, output };
}

test("`tallyhouse verify` exits 0 on sound books, and prints each difference and exits 1 otherwise", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  expect(await verify(world)).toEqual({
    code: 0,
    output: "The ledger balances, and agrees with its documents.\n",
  });

  world.willTamper();
  await query(world.databaseUrl, `UPDATE "Invoice" SET carried = 100`);
  const message = "INV-000001 (billed) should come to 34.00 USD, but the ledger has 35.00 USD.";
  expect(await verify(world)).toEqual({
    code: 1,
    output: expect.stringContaining(`${shop.domain}\t${message}\n`),
  });
  const { code, output } = await verify(world, "--json");
  expect([code, JSON.parse(output)]).toMatchObject([
    1,
    { ok: false, differences: [{ merchant: shop.domain, expected: "34.00", posted: "35.00", message }] },
  ]);
});

test("`--repost` repairs a ledger that missed a charge, and releases the merchant", async () => {
  const { world, shop } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await query(
    world.databaseUrl,
    `SET session_replication_role = replica;
    CREATE TEMP TABLE missed AS SELECT id FROM "Posting" WHERE "documentType" = 'charge' AND "invoiceId" IS NOT NULL;
    DELETE FROM "FeeEntry" WHERE "postingId" IN (TABLE missed);
    DELETE FROM "PostingLine" WHERE "postingId" IN (TABLE missed);
    DELETE FROM "Posting" WHERE id IN (TABLE missed)`,
  );
  expect((await verify(world)).code).toBe(1);
  expect((await verify(world, "--repost", "unknown.example")).code).toBe(1);

  const { domain } = await world.db.merchant.findUniqueOrThrow({ where: { id: shop.merchantId } });
  expect((await verify(world, "--repost", domain)).code).toBe(0);
  expect((await shop.history("reconciliation")).slice(-2)).toEqual([
    "Posted the merchant's documents to the ledger again",
    "The books passed their check again",
  ]);
});
