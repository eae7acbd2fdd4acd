// Makes the credit note for a refund that Shopify shows, where no approved request matches it exactly.

import { Refusal } from "@/domain/errors";
import { formatMoney, money, parseMoney, toDecimal } from "@/domain/money";
import { can } from "@/domain/permissions";
import { allocate, proportion } from "@/domain/rounding";
import { type Billing, redraftSoon } from "@/server/accounts/merchants";
import { amountReturnedBy } from "@/server/books/charges";
import type { StoredCreditNote } from "@/server/books/documents";
import { loadFeeBooks } from "@/server/books/ledger";
import { type Context, type StaffContext, withShopifyActor } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";
import { asJson } from "@/server/platform/json";
import { postCreditNote, takeCreditNoteNumber } from "./advance-credit-note";
import { endCreditNote } from "./change-credit-note";
import { allocationsOfCharge } from "./load-credit-target";

/** Records a refund that a person made at Shopify without a request, as a numbered credit note. */
export async function recordUnrequestedRefund(
  tx: Tx,
  ctx: Context,
  charge: Charge,
  adjustment: PartnerTransaction,
): Promise<StoredCreditNote> {
  const { id: chargeId, merchantId, invoiceId, name: subject } = charge;
  const amount = amountReturnedBy(adjustment);
  await redraftSoon(tx, merchantId);
  return postCreditNote(
    tx,
    await tx.creditNote.create({
      data: {
        ...(await takeCreditNoteNumber(tx, withShopifyActor(ctx), merchantId, adjustment.createdAt)),
        merchantId,
        chargeId,
        invoiceId,
        subject,
        key: adjustment.id,
        requestHash: "",
        method: "refund",
        status: "refunded",
        amount: amount.minor,
        currency: amount.currency,
        test: false,
        source: { kind: "merchant" },
        covers: asJson(allocationsOfCharge(await loadFeeBooks(tx, merchantId), charge, amount)),
        category: "at_shopify",
        note: "Made at Shopify, without a request here.",
        requestedBy: "Someone at Shopify",
        requestedAt: adjustment.createdAt,
      },
    }),
  );
}

/**
 * Cancels a credit note that Shopify refunded for a different amount, and returns a replacement with the real
 * amount and the same subject and requester. A numbered note cannot be edited.
 */
export async function replaceCreditNote(
  tx: Tx,
  ctx: StaffContext,
  billing: Billing,
  note: StoredCreditNote,
  { id: key, gross }: PartnerTransaction,
): Promise<StoredCreditNote> {
  const { amount, currency, usdValue, days, covers, requestedById } = note;
  const made = money(-gross, currency);
  if (made.minor > amount && (requestedById === ctx.staff.id || !can(ctx.staff.role, "credits:approve")))
    throw new Refusal(
      "invalid",
      "Shopify refunded more than was approved, so an approver other than the requester must match it.",
      "verdict",
    );
  await endCreditNote(tx, ctx, billing, note, "cancel", `Shopify refunded ${formatMoney(made)} instead.`);
  const shares =
    covers.length > 0
      ? allocate(
          made.minor,
          covers.map((cover) => parseMoney(cover.amount, currency).minor),
        )
      : [];
  return postCreditNote(
    tx,
    await tx.creditNote.create({
      data: {
        ...note,
        id: undefined,
        key,
        ...(await takeCreditNoteNumber(tx, ctx, note.merchantId, ctx.clock.now())),
        amount: made.minor,
        usdValue: usdValue && proportion(usdValue, made.minor, amount),
        days: days ?? undefined,
        covers: asJson(
          covers.map((cover, index) => ({
            ...cover,
            amount: toDecimal(money(shares[index] ?? 0n, currency)),
          })),
        ),
      },
    }),
  );
}
