import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { closedPeriod } from "@/testing/billed-shop";
import { withCredits } from "@/testing/credited-shop";
import { query } from "@/testing/scratch-server";
import { chargeDocument } from "./documents";
import { post } from "./post";
import { verifyLedger, verifyLedgerJob } from "./verify-ledger";

/** A fee of 35.00, which is collected on 1 April. */
async function collectedFee() {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  return { world, shop: withCredits(world, shop), finance, id };
}

const linesOf = async ({ db }, where) =>
  (
    await db.posting.findMany({
      where,
      include: { lines: { orderBy: { position: "asc" } } },
      orderBy: { number: "asc" },
    })
  ).map(({ lines }) => lines.map(({ account, amount }) => `${account} ${amount}`).join(", "));

test("a fee is posted when it is billed, charged, paid and credited", async () => {
  const { world, shop, id } = await collectedFee();
  expect(await linesOf(world, { invoiceId: id })).toEqual([
    "billed 3500, success_fees -3500",
    "charged 3500, billed -3500",
  ]);
  const note = await shop.ask({ chargeId: (await shop.charge("usage")).id, amount: "10", knowingly: true });
  expect((await linesOf(world, { creditNoteId: note.id }))[0]).toBe("owed_back -1000, given_back 1000");
  await world.passTo("2026-06-15");
  const [{ owed }] = await world.db.$queryRaw`
    SELECT sum(amount)::int AS owed FROM "PostingLine" WHERE account IN ('billed', 'balance', 'owed_back')`;
  expect(owed).toBe(0);
  expect(
    await world.db.postingLine.count({ where: { kind: "paid", account: "at_shopify", amount: 3500n } }),
  ).toBe(1);
});

test("posting a document again adds nothing, and a corrected one is reversed and posted anew", async () => {
  const { world } = await collectedFee();
  const charge = await world.db.charge.findFirst({ where: { kind: "usage" } });
  for (const amount of [3500n, 3000n, 3000n, 3500n])
    await post(world.db, [chargeDocument({ ...charge, amount })]);
  expect((await linesOf(world, { documentId: charge.id })).map((lines) => lines.split(",")[0])).toEqual([
    "charged 3500",
    "charged -3500",
    "charged 3000",
    "charged -3000",
    "charged 3500",
  ]);
});

const posting = (key, ...amounts) => `
    WITH p AS (
      INSERT INTO "Posting" (id, key, "documentType", "documentId", movement, description, currency, "feeEffects", "lineCount", "occurredAt")
      VALUES (gen_random_uuid(), ${key}, 'charge', 'x', 'x', 'x', 'USD', '[]', 2, now()) RETURNING id
    ) INSERT INTO "PostingLine" SELECT id, position, 'x', 'bank', amount FROM p, unnest(ARRAY[${amounts}]::bigint[]) WITH ORDINALITY own (amount, position)`;

test("the database refuses an unbalanced posting, a repeated key, an added line, an update and a delete", async () => {
  const { world } = await collectedFee();
  const refusalOf = (sql) =>
    query(world.databaseUrl, sql).then(
      () => "accepted",
      ({ message }) => message,
    );
  const unbalanced = "A posting must have all of its lines, and they must sum to zero";
  expect(await refusalOf(posting("'new'", 5, -5))).toBe("accepted");
  expect(await refusalOf(posting("'new'", 5, -5))).toContain("Posting_key_key");
  expect(await refusalOf(posting("'other'", 5, -4))).toBe(unbalanced);
  expect(await refusalOf(posting("'other'"))).toBe(unbalanced);
  expect(
    await refusalOf(
      `INSERT INTO "PostingLine" SELECT "postingId", position + 10, kind, account, amount FROM "PostingLine"`,
    ),
  ).toBe(unbalanced);
  for (const table of ["Posting", "PostingLine", "FeeEntry"]) {
    const column = table === "Posting" ? "description" : "position";
    for (const sql of [
      `UPDATE "${table}" SET ${column} = ${column}`,
      `DELETE FROM "${table}"`,
      `TRUNCATE "${table}" CASCADE`,
    ])
      expect(await refusalOf(sql)).toContain("is append-only");
  }
});

test.each([
  [
    `UPDATE "Charge" SET amount = 3400 WHERE kind = 'usage'`,
    "(charged) should come to 34.00 USD, but the ledger has 35.00 USD.",
  ],
  [
    `UPDATE "Charge" SET status = 'failed' WHERE kind = 'usage'`,
    "(charged) should come to 0.00 USD, but the ledger has 35.00 USD.",
  ],
  [
    `UPDATE "Invoice" SET carried = 100`,
    "INV-000001 (billed) should come to 34.00 USD, but the ledger has 35.00 USD.",
  ],
  [`UPDATE "PartnerTransaction" SET net = net + 1, gross = gross + 1`, "(at shopify) should come to"],
  [
    `SET session_replication_role = replica; DELETE FROM "FeeEntry" WHERE collected > 0`,
    "The fees that are still to collect should come to 0.00 USD, but the ledger has 35.00 USD.",
  ],
  [
    `SET session_replication_role = replica; UPDATE "PostingLine" SET amount = 1 WHERE account = 'base_fees'`,
    "The lines of the posting charge",
  ],
])("the check finds: %s", async (sql, message) => {
  const { world, shop } = await collectedFee();
  expect(await verifyLedger(world.ctx)).toEqual([]);
  world.willTamper();
  await query(world.databaseUrl, sql);
  await verifyLedgerJob.execute(world.services, {}, 1);
  const { issues } = await world.api.statements.view({ merchantId: shop.merchantId });
  expect(issues[0]).toMatchObject({ parks: true, detail: expect.stringContaining(message) });
});

test("a merchant whose books fail is parked and in the inbox, until the books pass again", async () => {
  const { world, shop, finance } = await collectedFee();
  const { merchantId } = shop;
  const { statements } = world.as("finance");
  await shop.order("2", "2026-03-31T12:00:00Z", "100");
  await query(world.databaseUrl, `UPDATE "Invoice" SET carried = 100`);
  expect(await statements.verify({ merchantId })).toEqual({ differences: 1 });
  expect((await world.api.home.inbox()).filter(({ kind }) => kind === "books_failed")).toMatchObject([
    { merchantId },
  ]);

  await world.billTo("2026-04-30");
  await shop.approveInvoice();
  await world.billTo("2026-05-01");
  const { id } = await shop.invoice();
  const charge = { name: "Set-up", amount: "5", currency: "USD", test: false };
  for (const attempt of [
    () => finance.collect({ id }),
    () => shop.ask({ knowingly: true }),
    () => world.api.charges.chargeOnce({ merchantId, key: randomUUID(), charge }),
  ])
    await expect(attempt()).rejects.toThrow("books have failed their check");
  await expect(statements.dismissIssue((await statements.view({ merchantId })).issues[0])).rejects.toThrow(
    "cannot be dismissed",
  );
  expect([await shop.bill(), await shop.credits()]).toEqual([expect.not.arrayContaining(["3.5"]), []]);

  await query(world.databaseUrl, `UPDATE "Invoice" SET carried = 0`);
  expect(await statements.verify({ merchantId })).toEqual({ differences: 0 });
  await world.billTo("2026-05-02");
  expect(await shop.bill()).toContain("3.5");
  expect(await shop.history("reconciliation")).toEqual([
    "The books failed their check, so nothing is charged or returned",
    "The books passed their check again",
  ]);
});
