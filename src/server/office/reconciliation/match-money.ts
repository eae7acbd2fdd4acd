import { ABANDONED_CREDIT_STATUSES } from "@/domain/credits/lifecycle";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { amountOf, formatMoney, type Money, money, subtract, sum } from "@/domain/money";
import { UNPAID_AFTER_DAYS } from "@/domain/reconciliation";
import { addDays, formatDay } from "@/domain/time";
import { amountReturnedBy, type ChargeWithSale } from "@/server/books/charges";
import { hasCreditReference, hasReferenceToCreditNote } from "@/server/books/credits";
import { describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import type { Charge, PartnerEvent, PartnerTransaction } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";
import type { Discrepancy, ReconciliationData } from "./reconciliation-data";

const SHOWS_WITHIN_DAYS = 3;
const STUCK_AFTER_DAYS = 30;
const PAID_OUT_WITHIN_DAYS = 30;
const CREDIT_APPLIES_WITHIN_DAYS = 45;

const formatMinor = (minor: bigint, currency: string): string => formatMoney(money(minor, currency));
const absoluteDifference = (a: bigint, b: bigint, currency: string): Money =>
  money(a > b ? a - b : b - a, currency);
const describeCharge = (charge: Charge): string =>
  `${charge.name}: ${formatMoney(amountOf(charge))} on ${formatDay(charge.createdAt)}`;
const describeTransaction = ({ id, gross, currency, createdAt }: PartnerTransaction): string =>
  `Transaction ${bareId(id)}: ${formatMinor(gross, currency)} on ${formatDay(createdAt)}`;

/** Returns true if Partner transactions have been synced to at least `days` after `time`. */
const isSyncedPast = (
  { coverage: { transactionsThrough } }: ReconciliationData,
  time: Date,
  days: number,
): boolean => transactionsThrough !== null && addDays(time, days) <= transactionsThrough;

/** Returns true if `time` is after the merchant was added. Earlier events are not Tallyhouse's errors. */
const isAfterMerchantAdded = ({ billing: { merchant } }: ReconciliationData, time: Date): boolean =>
  time > merchant.createdAt;

function* checkCharge(data: ReconciliationData, charge: ChargeWithSale): Generator<Discrepancy> {
  const { id: subjectId, kind, amount, currency, shopifyAmount, sale, isOurs, invoiceId, createdAt } = charge;
  const ours = describeCharge(charge);
  const stake = amountOf(charge);
  const isListed = kind === "usage" || kind === "one_time";
  if (isListed && isOurs && shopifyAmount === null && !sale) {
    if (data.billing.install?.state === "ok" || isSyncedPast(data, createdAt, UNPAID_AFTER_DAYS))
      yield { kind: "not_at_shopify", subjectId, stake, ours, theirs: "Shopify lists no such charge." };
    return;
  }
  if (
    isAfterMerchantAdded(data, createdAt) &&
    (isListed || kind === "event") &&
    !invoiceId &&
    (!isOurs || kind !== "one_time")
  ) {
    const twin = data.charges.find(
      (other) => other.invoiceId && other.name === charge.name && other.amount === amount,
    );
    yield {
      kind: twin ? "duplicate" : "not_billed",
      subjectId,
      stake,
      ours: twin ? describeCharge(twin) : "No invoice, and no request of ours.",
      theirs: ours,
    };
  }
  const paidFor = sum(
    data.charges.filter((other) => sale && other.sale === sale && other.currency === currency).map(amountOf),
    currency,
  ).minor;
  if (shopifyAmount !== null && shopifyAmount !== amount)
    yield {
      kind: "different_amount",
      subjectId,
      ours,
      theirs: `Shopify charged ${formatMinor(shopifyAmount, currency)}.`,
      stake: absoluteDifference(shopifyAmount, amount, currency),
    };
  else if (sale?.currency === currency && sale.gross !== paidFor)
    yield {
      kind: "different_amount",
      subjectId,
      ours,
      theirs: describeTransaction(sale),
      stake: absoluteDifference(sale.gross, paidFor, currency),
    };
  const notes = data.notes.filter(
    ({ chargeId, status }) => chargeId === subjectId && !ABANDONED_CREDIT_STATUSES.includes(status),
  );
  const adjusted = data.transactions.filter(
    (each) => each.chargeId === subjectId && each.kind === "adjustment" && each.currency === currency,
  );
  const given = sum([...notes.map(amountOf), ...adjusted.map(amountReturnedBy)], currency);
  if (notes.length > 0 && given.minor > amount)
    yield {
      kind: "given_too_much",
      subjectId,
      ours,
      theirs: `${formatMoney(given)} has gone back, or is on its way.`,
      stake: subtract(given, stake),
    };
  // A fee that is reported to a meter reaches the merchant's bill only when the cycle ends, so the wait for
  // its payment counts from then.
  if (
    !sale &&
    isAfterMerchantAdded(data, addDays(createdAt, 30)) &&
    isSyncedPast(data, (kind === "event" && charge.periodEnd) || createdAt, UNPAID_AFTER_DAYS)
  )
    yield { kind: "unpaid", subjectId, stake, ours, theirs: "No transaction shows it paid." };
}

/**
 * Yields the base fees that Shopify charged twice. Such a fee is known only from its sale, and falls in a
 * period that already has a base fee. The first known period of an adopted subscription is exempt, because
 * Tallyhouse did not sync the subscription all through that period.
 */
function* extraBaseFees({ charges, billing }: ReconciliationData): Generator<Discrepancy> {
  for (const charge of charges.filter(({ kind, periodStart }) => kind === "recurring" && !periodStart)) {
    const last = charges.findLast(
      ({ subscriptionId, periodStart, periodEnd, createdAt }) =>
        subscriptionId &&
        subscriptionId === charge.subscriptionId &&
        periodStart &&
        periodEnd &&
        createdAt <= charge.createdAt &&
        charge.createdAt < periodEnd,
    );
    const isAdopted =
      !billing.subscriptions.find(({ id }) => id === charge.subscriptionId)?.isOurs &&
      charges.find(
        ({ subscriptionId, periodStart }) => subscriptionId === charge.subscriptionId && periodStart,
      ) === last;
    if (last && !isAdopted && charge.sale)
      yield {
        kind: "duplicate",
        subjectId: charge.id,
        stake: amountOf(charge),
        ours: `${describeCharge(last)}, which is paid.`,
        theirs: describeTransaction(charge.sale),
      };
  }
}

/**
 * Returns the credits at Shopify that carry a Tallyhouse reference but match no credit note. Their credit
 * notes were lost in a restore from a backup.
 */
const forgottenCredits = ({ creditEvents, notes }: ReconciliationData): PartnerEvent[] =>
  creditEvents.filter(
    ({ type, name }) =>
      type === "credit_pending" &&
      hasCreditReference(name ?? "") &&
      !notes.some((note) => hasReferenceToCreditNote(note, name ?? "")),
  );

function* checkTransaction(
  data: ReconciliationData,
  transaction: PartnerTransaction,
): Generator<Discrepancy> {
  const { id: subjectId, kind, standing, chargeId, creditNoteId, gross, currency, createdAt } = transaction;
  const theirs = describeTransaction(transaction);
  const stake = absoluteDifference(gross, 0n, currency);
  const paidBefore = kind.endsWith("sale") && data.charges.find(({ id }) => id === chargeId);
  if (paidBefore)
    yield {
      kind: "duplicate",
      subjectId,
      stake,
      theirs,
      ours: `${describeCharge(paidBefore)}, which was paid already.`,
    };
  if (
    standing === "open" &&
    !(kind === "credit" && forgottenCredits(data).some(({ amount }) => amount === -gross)) &&
    isAfterMerchantAdded(data, createdAt) &&
    isSyncedPast(data, createdAt, SHOWS_WITHIN_DAYS)
  )
    yield {
      kind: "not_billed",
      subjectId,
      stake,
      theirs,
      ours: kind === "credit" ? "No credit note." : "No charge that it fits.",
    };
  const note = data.notes.find(({ id }) => id === creditNoteId);
  if (note?.currency === currency && note.amount !== -gross)
    yield {
      kind: "different_amount",
      subjectId,
      theirs,
      ours: `The ${describeCreditNote(note)}`,
      stake: absoluteDifference(note.amount, -gross, currency),
    };
  const row = data.payouts.find(({ transactionId }) => transactionId === subjectId);
  if (row?.currency === currency && (row.sale !== gross || row.share !== transaction.net))
    yield {
      kind: "different_amount",
      subjectId: row.id,
      stake: absoluteDifference(row.share, transaction.net, currency),
      ours: `${theirs}, ${formatMinor(transaction.net, currency)} after fees`,
      theirs: `The payouts export has ${formatMinor(row.sale, currency)}, ${formatMinor(row.share, currency)} after fees.`,
    };
  const isCovered = data.coverage.payoutFiles.some(
    ({ firstCharge, lastPayoutAt }) =>
      lastPayoutAt && firstCharge <= createdAt && addDays(createdAt, PAID_OUT_WITHIN_DAYS) <= lastPayoutAt,
  );
  if (isCovered && !row?.paidOutAt)
    yield {
      kind: "not_paid_out",
      subjectId,
      stake: absoluteDifference(transaction.net, 0n, currency),
      ours: theirs,
      theirs: "No payout holds it.",
    };
}

function* checkCreditNote(data: ReconciliationData, note: StoredCreditNote): Generator<Discrepancy> {
  const { id: subjectId, status, test, approvedAt } = note;
  const about = { subjectId, stake: amountOf(note), ours: `The ${describeCreditNote(note)}` };
  const count = (type: string) =>
    data.creditEvents.filter(
      (event) => event.type === type && hasReferenceToCreditNote(note, event.name ?? ""),
    ).length;
  const held = count("credit_pending") - count("credit_failed");
  if (held > 1)
    yield { ...about, kind: "duplicate", theirs: `Shopify holds ${held} credits with its reference.` };
  const isSeen = note.shopifyId !== null || held > 0;
  if (
    status === "pending" &&
    !test &&
    approvedAt &&
    isSyncedPast(data, approvedAt, isSeen ? CREDIT_APPLIES_WITHIN_DAYS : SHOWS_WITHIN_DAYS)
  )
    yield {
      ...about,
      kind: "not_at_shopify",
      theirs: isSeen ? "Shopify has never applied it." : "Shopify shows no such credit.",
    };
}

/** Yields the differences among a merchant's invoices, charges, credit notes, transactions and payouts. */
export function* matchMoney(data: ReconciliationData): Generator<Discrepancy> {
  const { charges, transactions, notes, invoices, payouts, now } = data;
  for (const charge of charges) yield* checkCharge(data, charge);
  yield* extraBaseFees(data);
  for (const transaction of transactions) yield* checkTransaction(data, transaction);
  for (const note of notes) yield* checkCreditNote(data, note);
  for (const { id, name, amount, currency, occurredAt } of forgottenCredits(data))
    yield {
      kind: "forgotten_credit",
      subjectId: id,
      stake: amount && currency ? money(amount, currency) : null,
      ours: "No credit note.",
      theirs: `${name}, on ${formatDay(occurredAt)}`,
    };
  for (const invoice of invoices.filter(
    ({ approvedAt }) => approvedAt && addDays(approvedAt, STUCK_AFTER_DAYS) <= now,
  ))
    yield {
      kind: "not_collected",
      subjectId: invoice.id,
      stake: uncollectedAmount(invoice),
      ours: `${invoiceName(invoice)}: ${formatMinor(invoice.amount ?? 0n, invoice.currency)}`,
      theirs:
        `Shopify has charged ${formatMinor(invoice.collected, invoice.currency)}. ${invoice.obstacle ?? ""}`.trim(),
    };
  for (const { id, type, sale, share, currency, chargedAt } of payouts.filter(
    (row) => row.kind && !row.transactionId && isSyncedPast(data, row.chargedAt, SHOWS_WITHIN_DAYS),
  ))
    yield {
      kind: "not_billed",
      subjectId: id,
      stake: absoluteDifference(share, 0n, currency),
      ours: "No Partner transaction.",
      theirs: `The payouts export has ${type}: ${formatMinor(sale, currency)} on ${formatDay(chargedAt)}`,
    };
}
