import {
  creditRequestProblem,
  doubleCreditWarnings,
  findRequestedCharge,
  refundCaveats,
} from "@/domain/credits/check-request";
import type { CreditableCharge } from "@/domain/credits/creditable-amounts";
import { merchantReplyFor } from "@/domain/credits/merchant-reply";
import type { LabelledValues } from "@/domain/labelled-values";
import { amountOf, formatMoney, toDecimal } from "@/domain/money";
import { formatDay } from "@/domain/time";
import { loadBilling } from "@/server/accounts/merchants";
import { shopifyChargeIdOf } from "@/server/books/charges";
import { loadCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { partnerDashboardUrlOf } from "@/server/gateway/clients";
import { findOperations, type OperationRow, operationQuery } from "@/server/gateway/operations";
import type { Services, StaffContext } from "@/server/platform/context";
import type { PartnerTransaction } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";
import { unmatchedAdjustmentsOn } from "./ceilings";
import { requestFieldsOf } from "./change-credit-note";
import { creditReferenceOf } from "./credit-reference";
import type { CreditNoteRow } from "./list-credits";
import { type CreditContext, loadCreditContext } from "./load-credit-context";

export interface CreditNoteView extends CreditNoteRow {
  charge: CreditableCharge | null;
  /** Why a request or a pending refund cannot go ahead now, or null. */
  obstacle: string | null;
  /** The warnings that an approver must accept. */
  warnings: string[];
  /** The operation that sent the credit, while its outcome is unknown. */
  operation: OperationRow | null;
  reference: string | null;
  transactions: PartnerTransaction[];
  /** For a pending refund: what to enter in the Partner Dashboard, and the link to that page. */
  entry: { values: LabelledValues; url: string; caveats: string[]; mayBeMade: boolean } | null;
  /** A reply that support can send to the merchant. */
  reply: string | null;
}

function dashboardEntryOf(
  services: Services,
  { creditable, history }: CreditContext,
  note: StoredCreditNote,
): CreditNoteView["entry"] {
  const charge = history.charges.find(({ id }) => id === note.chargeId);
  const shown = findRequestedCharge(creditable, requestFieldsOf(note));
  if (note.status !== "awaiting_shopify" || !charge || !shown) return null;
  const { domain, shopId } = history.billing.merchant;
  return {
    values: {
      Store: domain,
      "Charge id": bareId(shopifyChargeIdOf(history.billing, charge) ?? "Not known"),
      Charge: `${formatMoney(shown.amount)}, paid on ${formatDay(shown.paidAt ?? shown.createdAt)}`,
      [`Refund amount (${note.currency})`]: toDecimal(amountOf(note)),
    },
    url: partnerDashboardUrlOf(services, shopId),
    caveats: refundCaveats(creditable, shown),
    mayBeMade: unmatchedAdjustmentsOn(history, charge).length > 0,
  };
}

export async function viewCredit(ctx: StaffContext, id: string): Promise<CreditNoteView> {
  const { db } = ctx;
  const note = await loadCreditNote(db, id);
  const billing = await loadBilling(db, note.merchantId);
  const isRequest = note.status === "requested";
  const creditContext = await loadCreditContext(db, ctx, billing, note);
  const request = requestFieldsOf(note);
  const entry = dashboardEntryOf(ctx, creditContext, note);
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
    charge: findRequestedCharge(creditContext.creditable, request) ?? null,
    obstacle:
      isRequest || (entry && !entry.mayBeMade)
        ? (creditRequestProblem(creditContext.creditable, request)?.message ?? null)
        : null,
    warnings: isRequest ? doubleCreditWarnings(creditContext.creditable, request) : [],
    operation: operation ?? null,
    reference: note.attempts > 0 ? creditReferenceOf(note) : null,
    transactions: await db.partnerTransaction.findMany({ where: { creditNoteId: id } }),
    entry,
    reply: merchantReplyFor(note),
  };
}
