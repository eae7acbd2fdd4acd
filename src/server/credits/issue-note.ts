// What follows an approval, whether the requester's own limit gave it or a second person did.

import { chargeIn, whyViaSupport } from "@/domain/credits/assess";
import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CATEGORIES } from "@/domain/credits/request";
import { amountOf, formatMoney, toDecimal } from "@/domain/money";
import { isBilledDirectly } from "@/domain/platforms";
import { redraftSoon } from "@/server/invoices/stored-invoice";
import { lookAtShopify } from "@/server/operations/look-at-shopify";
import { refuseWhileUnsettled } from "@/server/operations/perform";
import { sendOperation } from "@/server/operations/send-operation";
import { storeOperation } from "@/server/operations/store-operation";
import { refuseOnFault } from "@/server/partner/partner-for";
import { syncTransactionsOf } from "@/server/partner/store-transactions";
import { followDirectInvoices } from "@/server/payments/follow-payment";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { waitFor } from "@/server/platform/wait-for";
import type { Billing } from "@/server/subscriptions/load-billing";
import { loadBilling } from "@/server/subscriptions/load-billing";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";
import { lookForCredits, referenceOf } from "./follow-credits";
import type { Grounds } from "./load-claim";
import { sendCredit } from "./operations";
import type { StoredNote } from "./stored-note";
import { advanceNote, describeNote, numbering, recordOnNote } from "./stored-note";

/** Reads what decides a credit or a refund: whether the app is installed, what is paid, and what has gone back. */
export async function refreshDealings(ctx: Context, merchantId: string): Promise<void> {
  const { merchant, install } = await loadBilling(ctx.db, merchantId);
  if (isBilledDirectly(merchant)) return;
  // A credit needs no token of the shop's, so a fault here stops nothing.
  if (install) await syncMerchant(ctx, merchantId);
  await lookForCredits(ctx, merchantId).catch(refuseOnFault);
  await syncTransactionsOf(ctx, merchant).catch(refuseOnFault);
}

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

export async function issueNote(
  tx: Tx,
  ctx: Context,
  { claim, dealings }: Grounds,
  request: StoredNote,
  reason?: string,
): Promise<void> {
  const numbered = await numbering(tx, ctx, request.merchantId, ctx.clock.now());
  const charge = chargeIn(claim, { chargeId: request.chargeId ?? "" });
  const note = await (request.isDirect
    ? advanceNote(tx, request, request.method === "credit" ? "apply" : "pay_out", numbered)
    : request.method === "credit"
      ? advanceNote(tx, request, "send", { ...numbered, attempts: 1 })
      : advanceNote(tx, request, "await", {
          ...numbered,
          viaSupport: charge && whyViaSupport(claim, charge),
          takenById: request.requestedById,
          takenBy: request.requestedBy,
        }));
  await recordOnNote(tx, ctx, note, {
    kind: "credit.approved",
    summary: `Approved the ${describeNote(note)}${note.overLimit ? "" : ", within their own limit"}`,
    reason,
  });
  if (note.isDirect)
    await followDirectInvoices(tx, ctx, dealings.billing).then(() => redraftSoon(tx, note.merchantId));
  else if (note.method === "credit") await storeSending(tx, ctx, dealings.billing, note);
}

/** Sends a credit that is queued, or waits for whoever is sending it. Its outcome is on the note, and is never thrown. */
export async function deliverCredit(ctx: Context, { id, merchantId }: StoredNote): Promise<void> {
  const latest = () =>
    ctx.db.operation.findFirst({ where: { merchantId, subjectId: id }, orderBy: { id: "desc" } });
  const operation = await latest();
  if (operation?.status === "queued") await sendOperation(ctx, operation);
  await waitFor(ctx.shopify.timeoutMs * 2, async () => (await latest())?.status !== "sending");
  if (operation && (await latest())?.status === "unknown") await lookAtShopify(ctx, operation);
}
