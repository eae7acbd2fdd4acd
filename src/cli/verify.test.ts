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
