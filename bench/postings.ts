import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { chargeMovements, invoiceMovements, transactionMovements } from "@/domain/ledger/posting-rules";
import { formatCount } from "@/domain/text";
import { takeMerchantLock } from "@/server/accounts/merchants/load-merchant";
import { type LedgerDocument, post } from "@/server/books/ledger/post";
import { withInstallation } from "./installation";
import { atLeast, type Benchmark, ratesInTurn } from "./measure";

const CONNECTIONS = 8;
const PERIODS_OF_HISTORY = 24;

/** The documents of one period, in the order in which they come: an invoice, its charge and the charge's sale. */
function documentsOf(merchantId: string, periodIndex: number): LedgerDocument[] {
  const [invoiceId, chargeId, saleId] = [randomUUID(), randomUUID(), randomUUID()];
  const about = { currency: "USD", createdAt: new Date(), amount: 3850n };
  const line = {
    kind: "success_fee",
    title: "",
    detail: "",
    amount: "38.50",
    currency: "USD",
    settles: { periodIndex, part: "success_fee" },
  } as const;
  const invoice = {
    ...about,
    id: invoiceId,
    number: periodIndex,
    status: "approved",
    lines: [line],
    collected: 0n,
    carried: 0n,
    approvedAt: about.createdAt,
    endedAt: null,
  } as const;
  const charge = {
    ...about,
    id: chargeId,
    invoiceId,
    kind: "usage",
    status: "active",
    test: false,
    isOurs: true,
    name: "Fees",
  } as const;
  const sale = {
    ...about,
    shortId: saleId,
    kind: "usage_sale",
    gross: 3850n,
    fee: 578n,
    net: 3160n,
    creditNoteId: null,
  };
  return [
    { type: "invoice", id: invoiceId, merchantId, movements: invoiceMovements(invoice) },
    { type: "charge", id: chargeId, merchantId, movements: chargeMovements(charge) },
    { type: "transaction", id: saleId, merchantId, movements: transactionMovements(sale) },
  ];
}

/** Each posting is a transaction of its own, under its merchant's lock, for a merchant with two years of postings. */
export const postings: Benchmark = (server, scale) =>
  withInstallation(server, { days: 1, orderDays: 0 }, async ({ ctx: { db, pool } }) => {
    const merchants = Array.from({ length: Math.max(20, Math.round(1000 * scale)) }, () => ({
      id: randomUUID(),
      periods: PERIODS_OF_HISTORY,
      next: [] as LedgerDocument[],
    }));
    await pool.query(`
      CREATE TABLE bare_line (id bigserial PRIMARY KEY, merchant uuid, account text, amount bigint);
      CREATE TABLE bare_balance (merchant uuid, account text, amount bigint, PRIMARY KEY (merchant, account))`);
    for (const { id } of merchants) {
      await post(db, Array.from({ length: PERIODS_OF_HISTORY }, (_, index) => documentsOf(id, index)).flat());
      await pool.query("INSERT INTO bare_balance VALUES ($1, 'billed', 0), ($1, 'revenue', 0)", [id]);
      await pool.query(
        "INSERT INTO bare_line (merchant, account, amount) SELECT $1, 'billed', 0 FROM generate_series(1, $2::int)",
        [id, 6 * PERIODS_OF_HISTORY],
      );
    }
    await pool.query("ANALYZE");
    const before = await db.posting.count();

    let turn = 0;
    let posted = 0;
    const nextMerchant = () => merchants[turn++ % merchants.length] ?? assert.fail();
    async function ours() {
      const merchant = nextMerchant();
      if (merchant.next.length === 0) merchant.next = documentsOf(merchant.id, merchant.periods++);
      const documents = merchant.next.splice(0, 1);
      await db.$transaction(async (tx) => {
        await takeMerchantLock(tx, merchant.id);
        await post(tx, documents);
      });
      posted++;
    }
    async function bare() {
      const values = [nextMerchant().id];
      const client = await pool.connect();
      await client.query("BEGIN");
      await client.query({
        name: "lines",
        text: "INSERT INTO bare_line (merchant, account, amount) VALUES ($1, 'billed', 3850), ($1, 'revenue', -3850)",
        values,
      });
      await client.query({
        name: "debit",
        text: "UPDATE bare_balance SET amount = amount + 3850 WHERE merchant = $1 AND account = 'billed'",
        values,
      });
      await client.query({
        name: "credit",
        text: "UPDATE bare_balance SET amount = amount - 3850 WHERE merchant = $1 AND account = 'revenue'",
        values,
      });
      await client.query("COMMIT");
      client.release();
    }
    const [rate, baseline] = await ratesInTurn(CONNECTIONS, ours, bare);
    assert.equal((await db.posting.count()) - before, posted);
    return [
      atLeast(
        "postings",
        rate / baseline,
        0.5,
        `${formatCount(Math.round(rate))} a second, and ${formatCount(Math.round(baseline))}`,
      ),
    ];
  });
