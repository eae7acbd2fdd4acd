// Stores the Partner transactions that pay charges or take money back. Call each function under the
// merchant's lock.

import { type Money, money } from "@/domain/money";
import { post, transactionDocument } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import type { PartnerTransaction, Prisma } from "@/server/platform/generated/client";

/**
 * Adds and posts the transactions that are new. `match` runs first if there are any, so that a transaction which it ties
 * to a credit note is posted once, as that note's settlement.
 */
export async function addTransactions(
  tx: Tx,
  data: Prisma.PartnerTransactionCreateManyInput[],
  match: () => Promise<void>,
): Promise<void> {
  const added = await tx.partnerTransaction.createManyAndReturn({
    data,
    skipDuplicates: true,
    select: { id: true },
  });
  if (added.length === 0) return;
  await match();
  const ids = added.map(({ id }) => id);
  await post(
    tx,
    (await tx.partnerTransaction.findMany({ where: { id: { in: ids } } })).map(transactionDocument),
  );
}

export type TransactionMatch = Pick<PartnerTransaction, "standing"> &
  Partial<Pick<PartnerTransaction, "chargeId" | "creditNoteId" | "doubt">>;

/** Records what a transaction stands for, or why that is unclear. */
export async function saveTransactionMatch(tx: Tx, id: string, match: TransactionMatch): Promise<void> {
  const matched = await tx.partnerTransaction.update({ where: { id }, data: { doubt: null, ...match } });
  await post(tx, [transactionDocument(matched)]);
}

/** The amount that a transaction returned to the merchant. */
export const amountReturnedBy = ({ gross, currency }: PartnerTransaction): Money => money(-gross, currency);
