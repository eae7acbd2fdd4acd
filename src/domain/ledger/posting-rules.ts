// The posting rules. Each gives the movements of money that a document stands for in its present state. The ledger
// posts those that it lacks, and reverses those that the document no longer gives.

import { groupBy, sumOf } from "@/domain/collections";
import type { Allocation } from "@/domain/credits/allocations";
import { type CreditStatus, creditNoteName } from "@/domain/credits/lifecycle";
import type { CreditSource } from "@/domain/credits/request";
import type { BilledLine } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { type InvoiceStatus, invoiceName } from "@/domain/invoices/lifecycle";
import { coveredAmount, parseMoney } from "@/domain/money";
import { type RecordedPaymentEvent, transfersOf } from "@/domain/payments/payment-state";
import { formatDay } from "@/domain/time";
import type { EntryKind, JournalEntry } from "./accounts";
import { type FeeEffect, type FeeId, feeOfManualLine, feeOfPeriod } from "./fee-book";

export interface Movement {
  /** Tells the movement apart from the same document's others. */
  name: string;
  description: string;
  occurredAt: Date;
  currency: string;
  entries: JournalEntry[];
  feeEffects: FeeEffect[];
  invoiceId?: string | null;
  creditNoteId?: string | null;
}

export const negated = <Item extends { amount: bigint }>(items: readonly Item[]): Item[] =>
  items.map((item) => ({ ...item, amount: -item.amount }));

/** The movement that undoes another on a later day, such as a void. */
const undoing = (
  movement: Movement,
  how: "voided" | "cancelled" | "reversed",
  occurredAt: Date,
): Movement => ({
  ...movement,
  occurredAt,
  name: `${movement.name}, ${how}`,
  description: `${movement.description} ${how}`,
  entries: negated(movement.entries),
  feeEffects: negated(movement.feeEffects),
});

/** The fee that an invoice line bills. Null for the carried balance, and for a base fee that Shopify collects. */
export function feeOfLine({ settles, adjustmentId }: BilledLine): FeeId | null {
  return settles
    ? feeOfPeriod(settles.periodIndex, settles.part)
    : adjustmentId
      ? feeOfManualLine(adjustmentId)
      : null;
}

const entryKindOf = ({ settles }: BilledLine): EntryKind =>
  !settles
    ? "adjustment"
    : settles.part === "base_fee" || settles.part === "proration"
      ? "base_fee_billed"
      : settles.part;

const totalOf = (lines: readonly BilledLine[]): bigint =>
  sumOf(lines, ({ amount, currency }) => parseMoney(amount ?? "0", currency).minor);

/** Bills each fee of an invoice. A negative manual line lowers the invoice's other fees, from its last line up. */
function invoiceFeeEffects(lines: readonly BilledLine[]): FeeEffect[] {
  const discounts = lines.filter((line) => line.adjustmentId && totalOf([line]) < 0n);
  let discount = -totalOf(discounts);
  const effects: FeeEffect[] = [];
  for (const [fee, own] of [
    ...groupBy(
      lines.filter((line) => !discounts.includes(line)),
      feeOfLine,
    ),
  ].reverse()) {
    if (!fee) continue;
    const lowered = coveredAmount(discount, totalOf(own));
    discount -= lowered;
    effects.unshift({ type: "bill", fee, amount: totalOf(own) - lowered });
  }
  // What no fee can absorb is goodwill, which pays later fees as money would.
  return [...effects, { type: "collect", invoiceId: null, chargeId: null, amount: discount }];
}

interface InvoiceDocument {
  id: string;
  number: number | null;
  status: InvoiceStatus;
  lines: readonly BilledLine[];
  currency: string;
  amount: bigint | null;
  collected: bigint;
  carried: bigint;
  approvedAt: Date | null;
  endedAt: Date | null;
}

export function invoiceMovements(invoice: InvoiceDocument): Movement[] {
  const { id: invoiceId, currency, status, carried, approvedAt, endedAt } = invoice;
  if (!approvedAt) return [];
  // A line in another currency is shown on the invoice, but is no part of its total.
  const lines = invoice.lines.filter((line) => line.currency === currency);
  const about = {
    invoiceId,
    currency,
    description: invoiceName(invoice),
    occurredAt: approvedAt,
    feeEffects: [],
  };
  const fees = [...groupBy(lines.filter(feeOfLine), feeOfLine).values()];
  const approval: Movement = {
    ...about,
    name: "approved",
    entries: [
      ...fees.flatMap((own) => (own[0] ? { kind: entryKindOf(own[0]), amount: totalOf(own) } : [])),
      { kind: "carried", amount: -totalOf(lines.filter(({ kind }) => kind === "balance")) },
    ],
    feeEffects: invoiceFeeEffects(lines),
  };
  if (status === "void") return [approval, undoing(approval, "voided", endedAt ?? approvedAt)];

  const carrying: Movement = { ...about, name: "carried", entries: [{ kind: "carried", amount: carried }] };
  if (status !== "written_off") return [approval, carrying];
  const { minor: amount } = uncollectedAmount(invoice);
  return [
    approval,
    carrying,
    {
      ...about,
      name: "written off",
      description: `${about.description} written off`,
      occurredAt: endedAt ?? approvedAt,
      entries: [{ kind: "written_off", amount: -amount }],
      feeEffects: [{ type: "write_off", invoiceId, amount }],
    },
  ];
}

const CHARGE_ENTRIES = {
  recurring: "base_fee",
  one_time: "one_time",
  usage: "metered",
  metered: "metered",
  event: "invoice_charged",
} as const;

interface ChargeDocument {
  id: string;
  kind: keyof typeof CHARGE_ENTRIES;
  status: string;
  test: boolean;
  isOurs: boolean;
  invoiceId: string | null;
  name: string;
  amount: bigint;
  currency: string;
  createdAt: Date;
}

/** A charge moves money once Shopify has accepted it. A test charge never does. */
export function chargeMovements(charge: ChargeDocument): Movement[] {
  const { id: chargeId, invoiceId, amount, currency } = charge;
  if (charge.status !== "active" || charge.test) return [];
  // A usage record that Tallyhouse posted without an invoice pays towards the next invoice.
  const kind =
    invoiceId || (charge.kind === "usage" && charge.isOurs) ? "invoice_charged" : CHARGE_ENTRIES[charge.kind];
  return [
    {
      name: "charged",
      description: charge.name,
      occurredAt: charge.createdAt,
      invoiceId,
      currency,
      entries: [{ kind, amount }],
      feeEffects: kind === "invoice_charged" ? [{ type: "collect", invoiceId, chargeId, amount }] : [],
    },
  ];
}

export interface CreditNoteDocument {
  id: string;
  number: number | null;
  status: CreditStatus;
  method: "credit" | "refund";
  source: CreditSource;
  covers: readonly Allocation[];
  chargeId: string | null;
  /** True if it goes into, or comes out of, the merchant's balance. */
  isDirect: boolean;
  test: boolean;
  subject: string;
  amount: bigint;
  currency: string;
  approvedAt: Date | null;
  endedAt: Date | null;
}

/** What a credit note does to the fees. `line` is the invoice line that it is for, if it is for one. */
export function creditNoteFeeEffects(note: CreditNoteDocument, line: BilledLine | undefined): FeeEffect[] {
  const { source, covers, chargeId, amount, currency } = note;
  // Paying out the balance returns no fee, because whatever made the balance has returned it already.
  if (source.kind === "balance")
    return [{ type: "collect", invoiceId: null, chargeId: null, amount: -amount }];
  const parts =
    source.kind === "orders"
      ? covers.map((each) => ({
          fee: feeOfPeriod(each.periodIndex, "success_fee"),
          amount: parseMoney(each.amount, currency).minor,
        }))
      : [{ fee: line?.currency === currency ? feeOfLine(line) : null, amount }];
  return parts.flatMap(({ fee, amount }): FeeEffect[] => {
    if (!note.isDirect) return chargeId ? [{ type: "give_back", chargeId, fee, amount }] : [];
    return [
      fee
        ? { type: "bill", fee, amount: -amount }
        : { type: "collect", invoiceId: null, chargeId: null, amount },
    ];
  });
}

/** A credit note is owed from its approval. For a Shopify shop, a Partner transaction settles it later. */
export function creditNoteMovements(note: CreditNoteDocument, line: BilledLine | undefined): Movement[] {
  const { id: creditNoteId, amount, currency, source, method, approvedAt, endedAt } = note;
  if (!approvedAt || note.test) return [];
  const settlement: JournalEntry =
    method === "credit" ? { kind: "to_balance", amount } : { kind: "sent_back", amount: -amount };
  const approval: Movement = {
    name: "approved",
    description: `${creditNoteName(note)}: ${note.subject}`,
    occurredAt: approvedAt,
    creditNoteId,
    currency,
    entries: [
      { kind: source.kind === "balance" ? "balance_given" : "given_back", amount: -amount },
      ...(note.isDirect ? [settlement] : []),
    ],
    feeEffects: creditNoteFeeEffects(note, line),
  };
  if (note.status !== "cancelled") return [approval];
  return [
    approval,
    undoing({ ...approval, description: creditNoteName(note) }, "cancelled", endedAt ?? approvedAt),
  ];
}

interface PaymentDocument {
  invoiceId: string | null;
  reference: string;
  currency: string;
  events: readonly RecordedPaymentEvent[];
  overpayments: readonly { id: string; outcome: "balance" | "refund"; amount: bigint; recordedAt: Date }[];
}

/** A payment for a shopper's order is left out, because that money is the merchant's and not the company's. */
export function paymentMovements({
  invoiceId,
  reference,
  currency,
  events,
  overpayments,
}: PaymentDocument): Movement[] {
  if (!invoiceId) return [];
  const receipt = (name: string, description: string, occurredAt: Date, amount: bigint): Movement => ({
    name,
    description,
    occurredAt,
    invoiceId,
    currency,
    entries: [{ kind: "received", amount }],
    feeEffects: [{ type: "collect", invoiceId, chargeId: null, amount }],
  });
  const transfers = transfersOf(events.map((event) => ({ ...event, reversedAt: null }))).flatMap(
    ({ id, amount, arrivedAt }) => {
      const received = receipt(`transfer ${id}`, `Payment of ${reference}`, arrivedAt, amount);
      const reversedAt = events.find((event) => event.transferId === id && event.reversedAt)?.reversedAt;
      return reversedAt ? [received, undoing(received, "reversed", reversedAt)] : [received];
    },
  );
  const settled = overpayments.map(({ id, outcome, amount, recordedAt }): Movement => {
    const refund = receipt(`overpayment ${id}`, `Overpayment of ${reference} refunded`, recordedAt, -amount);
    return outcome === "refund"
      ? refund
      : {
          ...refund,
          description: `Overpayment of ${reference} moved to the balance`,
          entries: [{ kind: "carried", amount: -amount }],
          feeEffects: [],
        };
  });
  return [...transfers, ...settled];
}

interface TransactionDocument {
  /** The id without Shopify's prefix. */
  shortId: string;
  kind: string;
  gross: bigint;
  fee: bigint;
  net: bigint;
  currency: string;
  createdAt: Date;
  creditNoteId: string | null;
}

export function transactionMovements({
  shortId,
  kind,
  gross,
  fee,
  net,
  currency,
  createdAt,
  creditNoteId,
}: TransactionDocument): Movement[] {
  return [
    {
      name: "reported",
      description: `Transaction ${shortId}, ${kind.replaceAll("_", " ")}`,
      occurredAt: createdAt,
      creditNoteId,
      currency,
      entries: [
        { kind: kind.endsWith("sale") ? "paid" : creditNoteId ? "paid_back" : "prorated", amount: gross },
        { kind: "shopify_share", amount: -fee },
        { kind: "other_fees", amount: net + fee - gross },
      ],
      feeEffects: [],
    },
  ];
}

interface PayoutDocument {
  /** Null for a row that no Partner transaction stands for, such as a correction. */
  kind: string | null;
  type: string;
  share: bigint;
  currency: string;
  chargedAt: Date;
  paidOutAt: Date | null;
}

export function payoutMovements({
  kind,
  type,
  share: amount,
  currency,
  chargedAt,
  paidOutAt,
}: PayoutDocument): Movement[] {
  if (!paidOutAt) return [];
  return [
    {
      name: "paid out",
      description: `${type} of ${formatDay(chargedAt)}`,
      occurredAt: paidOutAt,
      currency,
      entries: [
        { kind: "paid_out", amount },
        { kind: "payout_correction", amount: kind ? 0n : amount },
      ],
      feeEffects: [],
    },
  ];
}
