// Posts the history that a database held before it had a ledger.

import { periodOf } from "@/domain/invoices/derived-values";
import { periodOfFee } from "@/domain/ledger/fee-book";
import { formatMoney, money } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { Services } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";
import { log } from "@/server/platform/log";
import { markFiguresStale } from "@/server/platform/stale-figures";
import { loadDocuments } from "./load-documents";
import { post } from "./post";
import { loadFeeBooks } from "./read-ledger";

/** Lists for finance each fee of which more went back than was paid. Nothing is charged to make up for it. */
async function listOverReturns(tx: Tx, merchantId: string, foundAt: Date): Promise<void> {
  for (const [currency, book] of await loadFeeBooks(tx, merchantId))
    for (const fee of book.fees().filter((each) => book.refundable(each) < 0n)) {
      const periodIndex = periodOfFee(fee);
      const invoice =
        periodIndex !== null &&
        (await tx.invoice.findFirst({ where: { merchantId, periodIndex }, orderBy: { periodEnd: "desc" } }));
      const { collected, returned } = book.figuresOf(fee);
      const [paid, back, excess] = [collected, returned, returned - collected].map((minor) =>
        formatMoney(money(minor, currency)),
      );
      const which = invoice ? `a fee for ${formatPeriod(periodOf(invoice))}` : "a fee";
      const detail = `The merchant got back ${excess} more than they paid for ${which}: ${paid} was collected and ${back} was returned. Nothing is charged to make up for it.`;
      await tx.ledgerIssue.create({ data: { merchantId, parks: false, detail, foundAt } });
    }
}

/** Posts one waiting merchant's history. Returns false if none is waiting. */
async function postNextMerchant(tx: Tx, now: Date): Promise<boolean> {
  // A second process waits here, so that no process serves requests before all of the history is posted.
  await lock(tx, "ledger history");
  const next = await tx.unpostedMerchant.findFirst({ orderBy: { id: "asc" } });
  if (!next) return false;
  const { id, merchantId } = next;
  await post(tx, await loadDocuments(tx, merchantId));
  if (merchantId) await listOverReturns(tx, merchantId, now);
  await markFiguresStale(tx, [merchantId]);
  await tx.unpostedMerchant.delete({ where: { id } });
  return true;
}

/** Posts the history of every merchant who waits for it. Each is a transaction, so a restart goes on where it stopped. */
export async function postHistory({ db, clock }: Pick<Services, "db" | "clock">): Promise<void> {
  const waiting = await db.unpostedMerchant.count();
  if (waiting === 0) return;
  log.info({ merchants: waiting }, "Posting the existing history to the ledger");
  while (await db.$transaction((tx) => postNextMerchant(tx, clock.now()), LONG_TRANSACTION));
}
