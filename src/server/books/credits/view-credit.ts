import { chargeIn, problemOf, refundCaveats, warningsOf } from "@/domain/credits/assess";
import type { CreditableCharge } from "@/domain/credits/claim";
import { replyFor } from "@/domain/credits/reply";
import type { Facts } from "@/domain/facts";
import { amountOf, formatMoney, toDecimal } from "@/domain/money";
import { formatDay } from "@/domain/time";
import { loadBilling } from "@/server/accounts/merchants";
import { shopifyIdOf } from "@/server/books/charges";
import { loadNote, type StoredNote } from "@/server/books/documents";
import { storePageOf } from "@/server/gateway/clients";
import { findOperations, type OperationRow, operationQuery } from "@/server/gateway/operations";
import type { Services, StaffContext } from "@/server/platform/context";
import type { PartnerTransaction } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";
import { unclearOn } from "./ceilings";
import { askedIn } from "./change-credit-note";
import { referenceOf } from "./credit-reference";
import type { NoteRow } from "./list-credits";
import { type Grounds, loadGrounds } from "./load-claim";

export interface NoteView extends NoteRow {
  charge: CreditableCharge | null;
  /** What now stands in the way of a request or an awaited refund, and what an approver must accept. */
  obstacle: string | null;
  warnings: string[];
  /** The sending whose outcome is unknown. */
  operation: OperationRow | null;
  reference: string | null;
  transactions: PartnerTransaction[];
  /** For a refund that awaits Shopify: what to enter, and where. */
  entry: { values: Facts; url: string; caveats: string[]; mayBeMade: boolean } | null;
  reply: string | null;
}

function entryOf(services: Services, { claim, dealings }: Grounds, note: StoredNote): NoteView["entry"] {
  const charge = dealings.charges.find(({ id }) => id === note.chargeId);
  const shown = chargeIn(claim, askedIn(note));
  if (note.status !== "awaiting_shopify" || !charge || !shown) return null;
  const { domain, shopId } = dealings.billing.merchant;
  return {
    values: {
      Store: domain,
      "Charge id": bareId(shopifyIdOf(dealings.billing, charge) ?? "Not known"),
      Charge: `${formatMoney(shown.amount)}, paid on ${formatDay(shown.paidAt ?? shown.createdAt)}`,
      [`Refund amount (${note.currency})`]: toDecimal(amountOf(note)),
    },
    url: storePageOf(services, shopId),
    caveats: refundCaveats(claim, shown),
    mayBeMade: unclearOn(dealings, charge).length > 0,
  };
}

export async function viewCredit(ctx: StaffContext, id: string): Promise<NoteView> {
  const { db } = ctx;
  const note = await loadNote(db, id);
  const billing = await loadBilling(db, note.merchantId);
  const isRequest = note.status === "requested";
  const grounds = await loadGrounds(db, ctx, billing, note);
  const asked = askedIn(note);
  const entry = entryOf(ctx, grounds, note);
  const [operation] =
    note.status === "unknown"
      ? await findOperations(ctx, operationQuery.parse({ q: `credit ${id}, try ${note.attempts}` }), {
          skip: 0,
          take: 1,
        })
      : [];
  return {
    ...note,
    merchant: { name: billing.merchant.name, domain: billing.merchant.domain },
    charge: chargeIn(grounds.claim, asked) ?? null,
    obstacle:
      isRequest || (entry && !entry.mayBeMade) ? (problemOf(grounds.claim, asked)?.message ?? null) : null,
    warnings: isRequest ? warningsOf(grounds.claim, asked) : [],
    operation: operation ?? null,
    reference: note.attempts > 0 ? referenceOf(note) : null,
    transactions: await db.partnerTransaction.findMany({ where: { creditNoteId: id } }),
    entry,
    reply: replyFor(note),
  };
}
