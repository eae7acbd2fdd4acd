// Issues a credit note once it is approved, whether by a second person or within the requester's own limit.

import { findRequestedCharge, whyRefundNeedsShopifySupport } from "@/domain/credits/check-request";
import type { CreditableAmounts } from "@/domain/credits/creditable-amounts";
import type { CreditStep } from "@/domain/credits/lifecycle";
import { loadBilling } from "@/server/accounts/merchants";
import { type ChannelPolicy, channelOf } from "@/server/books/billing-channel";
import { describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { refuseIfParked } from "@/server/books/ledger";
import { checkOperationAtShopify, sendOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { waitFor } from "@/server/platform/wait-for";
import { advanceCreditNote, auditCreditNote, takeCreditNoteNumber } from "./advance-credit-note";
import type { CreditContext } from "./load-credit-context";

/**
 * Has the merchant's channel fetch the latest payments, credits and refunds, which decide what may be given
 * back.
 */
export async function refreshCreditHistory(ctx: Context, merchantId: string): Promise<void> {
  const billing = await loadBilling(ctx.db, merchantId);
  await channelOf(ctx, billing.merchant).refreshCreditHistory(ctx, billing);
}

/** Returns the status step that approval takes, and the fields that it stores on the credit note. */
function approvalOf(
  policy: ChannelPolicy,
  creditable: CreditableAmounts,
  request: StoredCreditNote,
): [CreditStep, Prisma.CreditNoteUpdateInput] {
  if (policy.keepsCreditsInBalance) return [request.method === "credit" ? "apply" : "pay_out", {}];
  if (request.method === "credit") return ["send", { attempts: 1 }];
  const charge = findRequestedCharge(creditable, { chargeId: request.chargeId ?? "" });
  return [
    "await",
    {
      viaSupport: charge && whyRefundNeedsShopifySupport(creditable, charge),
      takenById: request.requestedById,
      takenBy: request.requestedBy,
    },
  ];
}

/** Numbers an approved request, and hands it to the merchant's channel, which gives the money back. */
export async function issueCreditNote(
  tx: Tx,
  ctx: Context,
  { creditable, history }: CreditContext,
  request: StoredCreditNote,
  reason?: string,
): Promise<void> {
  await refuseIfParked(tx, request.merchantId);
  const numbered = await takeCreditNoteNumber(tx, ctx, request.merchantId, ctx.clock.now());
  const channel = channelOf(ctx, history.billing.merchant);
  const [step, data] = approvalOf(channel.policy, creditable, request);
  const note = await advanceCreditNote(tx, request, step, { ...numbered, ...data });
  await auditCreditNote(tx, ctx, note, {
    kind: "credit.approved",
    summary: `Approved the ${describeCreditNote(note)}${note.overLimit ? "" : ", within their own limit"}`,
    reason,
  });
  await channel.giveBack(tx, ctx, history.billing, note);
}

/**
 * Sends a credit note's queued operation, or waits while another process sends it. The outcome is stored on
 * the note, and a failure at Shopify is not thrown.
 */
export async function sendQueuedCredit(ctx: Context, { id, merchantId }: StoredCreditNote): Promise<void> {
  const latest = () =>
    ctx.db.operation.findFirst({ where: { merchantId, subjectId: id }, orderBy: { id: "desc" } });
  const operation = await latest();
  if (operation?.status === "queued") await sendOperation(ctx, operation);
  await waitFor(ctx.shopify.timeoutMs * 2, async () => (await latest())?.status !== "sending");
  if (operation && (await latest())?.status === "unknown") await checkOperationAtShopify(ctx, operation);
}
