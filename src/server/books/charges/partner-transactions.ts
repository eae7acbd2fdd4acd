// Stores the Partner transactions that pay charges or take money back. Call each function under the
// merchant's lock.

import { type Money, money } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import type { PartnerTransaction, Prisma } from "@/server/platform/generated/client";

/** Stores the transactions that are new, and returns how many were added. */
export async function addTransactions(
  tx: Tx,
  data: Prisma.PartnerTransactionCreateManyInput[],
): Promise<number> {
  return (await tx.partnerTransaction.createMany({ data, skipDuplicates: true })).count;
}

export type TransactionMatch = Pick<PartnerTransaction, "standing"> &
  Partial<Pick<PartnerTransaction, "chargeId" | "creditNoteId" | "doubt">>;

/** Records what a transaction stands for, or why that is unclear. */
export async function saveTransactionMatch(tx: Tx, id: string, match: TransactionMatch): Promise<void> {
  await tx.partnerTransaction.update({ where: { id }, data: { doubt: null, ...match } });
}

/** The amount that a transaction returned to the merchant. */
export const amountReturnedBy = ({ gross, currency }: PartnerTransaction): Money => money(-gross, currency);
