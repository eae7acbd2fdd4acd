import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CREDIT_CATEGORIES } from "@/domain/credits/request";
import { amountOf, formatMoney, toDecimal } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { creditReferenceOf } from "@/server/books/credits";
import type { StoredCreditNote } from "@/server/books/documents";
import { refuseWhileUnsettled, storeOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { creditOperation } from "./operations";

/**
 * Stores the operation for one attempt to send a credit. Call it under the merchant's lock, with the updated
 * credit note, because its `attempts` goes into the idempotency key.
 */
export async function storeCreditOperation(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  note: StoredCreditNote,
): Promise<void> {
  const { id, merchantId, currency, test, attempts, category } = note;
  await refuseWhileUnsettled(tx, merchantId, creditOperation.name);
  const description = `${creditNoteName(note)}: ${ALL_CREDIT_CATEGORIES[category]} (ref. ${creditReferenceOf(note)})`;
  await storeOperation(
    tx,
    ctx,
    { merchantId, key: `credit ${id}, try ${attempts}` },
    {
      kind: creditOperation,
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
