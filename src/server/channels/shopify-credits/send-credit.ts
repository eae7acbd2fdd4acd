import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CATEGORIES } from "@/domain/credits/request";
import { amountOf, formatMoney, toDecimal } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { referenceOf } from "@/server/books/credits";
import type { StoredNote } from "@/server/books/documents";
import { refuseWhileUnsettled, storeOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { sendCredit } from "./operations";

/** Stores one sending of a credit. Call it under the merchant's lock, with the note as just advanced. */
export async function storeSending(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  note: StoredNote,
): Promise<void> {
  const { id, merchantId, currency, test, attempts, category } = note;
  await refuseWhileUnsettled(tx, merchantId, sendCredit.name);
  const description = `${creditNoteName(note)}: ${ALL_CATEGORIES[category]} (ref. ${referenceOf(note)})`;
  await storeOperation(
    tx,
    ctx,
    { merchantId, key: `credit ${id}, try ${attempts}` },
    {
      kind: sendCredit,
      input: {
        shopId: merchant.shopId ?? "",
        amount: toDecimal(amountOf(note)),
        currency,
        description,
        test,
      },
      subjectId: id,
      summary: `Credit ${creditNoteName(note)} of ${formatMoney(amountOf(note))}`,
    },
  );
}
