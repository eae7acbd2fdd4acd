// The inbox items about credits and refunds, and about the Partner API that confirms them.

import { REFUND_OVERDUE_DAYS } from "@/domain/credits/lifecycle";
import {
  type CreditInboxKind,
  type InboxItem,
  inboxMerchantFields,
  MAX_INBOX_ITEMS_PER_KIND,
} from "@/domain/inbox";
import { formatMoney } from "@/domain/money";
import { addDays } from "@/domain/time";
import { amountReturnedBy } from "@/server/books/charges";
import { asCreditNote, describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import type { Services } from "@/server/platform/context";

const listOptions = {
  include: { merchant: true },
  orderBy: { requestedAt: "asc" },
  take: MAX_INBOX_ITEMS_PER_KIND,
} as const;

export async function creditInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const [failed, requested, overdue, unclear, { partnerProblem }] = await Promise.all([
    db.creditNote.findMany({ where: { status: "failed" }, ...listOptions }),
    db.creditNote.findMany({ where: { status: "requested" }, ...listOptions }),
    db.creditNote.findMany({
      where: { status: "awaiting_shopify", approvedAt: { lte: addDays(clock.now(), -REFUND_OVERDUE_DAYS) } },
      ...listOptions,
    }),
    db.partnerTransaction.findMany({
      where: { standing: "unclear" },
      ...listOptions,
      orderBy: { createdAt: "asc" },
    }),
    db.installation.findFirstOrThrow({ select: { partnerProblem: true } }),
  ]);
  const items = (
    kind: CreditInboxKind,
    notes: typeof failed,
    describe: (note: StoredCreditNote) => string,
  ): InboxItem[] =>
    notes.map(asCreditNote).map((note) => ({
      kind,
      noteId: note.id,
      ...inboxMerchantFields(note.merchant),
      detail: describe(note),
    }));
  return [
    ...(partnerProblem
      ? [
          {
            kind: "partner_down" as const,
            merchantId: "",
            merchantName: "Partner API",
            detail: partnerProblem,
          },
        ]
      : []),
    ...items(
      "credit_failed",
      failed,
      (note) => `The ${describeCreditNote(note)} is still owed. ${note.problem}`,
    ),
    ...items(
      "credit_to_approve",
      requested,
      (note) => `${note.requestedBy} asks for a ${describeCreditNote(note)}.`,
    ),
    ...items(
      "refund_overdue",
      overdue,
      (note) =>
        `Shopify does not show the ${describeCreditNote(note)}. ${note.takenBy} is to make it in the Partner Dashboard.`,
    ),
    ...unclear.map((each) => ({
      kind: "refund_unclear" as const,
      merchantId: each.merchantId ?? "",
      merchantName: each.merchant?.name ?? "",
      detail: `Shopify gave back ${formatMoney(amountReturnedBy(each))}. ${each.doubt}`,
    })),
  ];
}
