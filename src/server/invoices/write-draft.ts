import { isDeepStrictEqual } from "node:util";
import { ourPartOf } from "@/domain/invoices/calculate-invoice";
import type { BilledLine } from "@/domain/invoices/compose-lines";
import {
  type Adjustment,
  type CalculatedPeriod,
  composeLines,
  totalOf,
  withoutBaseFee,
} from "@/domain/invoices/compose-lines";
import { flagsOf } from "@/domain/invoices/flags";
import { isInReview } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import { isBilledDirectly } from "@/domain/platforms";
import { formatDay } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { toJson } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";
import { continuing, inForce, openOffer } from "@/server/subscriptions/load-billing";
import { appendixOf, saveAppendix } from "./appendix";
import { balanceOf } from "./balance";
import { ratesUsedBy } from "./frozen-rates";
import { type Books, billedLines, isSealed, isWaived, putBack } from "./load-books";
import { asJson, asStored, describeInvoice, recordOnInvoice, type StoredInvoice } from "./stored-invoice";

function endingOf({ billing, now }: Books): string | null {
  if (isBilledDirectly(billing.merchant)) return null;
  const offer = openOffer(billing, now);
  if (offer && !offer.terms.cap && continuing(billing)?.terms.cap)
    return `Post it before the merchant approves ${offer.name}, which takes no usage records.`;
  const { billingEndsAt } = billing.merchant;
  return billingEndsAt && billingEndsAt > now
    ? `Collect it before the plan ends on ${formatDay(billingEndsAt)}.`
    : null;
}

function shopOf({ billing, now }: Books): "open" | "frozen" | "unsubscribed" {
  const { block } = billing.merchant;
  if (isBilledDirectly(billing.merchant)) return "open";
  if (block === "frozen") return block;
  return block || !(continuing(billing) ?? inForce(billing, now)) ? "unsubscribed" : "open";
}

function mayRepeatCredit({ notes }: Books, { kind, amount, settles }: BilledLine): boolean {
  if (!settles || !amount?.startsWith("-") || (kind !== "correction" && kind !== "proration")) return false;
  // Unused days were billed in advance, with the period before.
  const billedWith = settles.periodIndex - Number(settles.part === "proration");
  return notes.some(({ covers }) => covers.some((cover) => !cover.order && cover.periodIndex === billedWith));
}

async function contentOf(
  tx: Tx,
  books: Books,
  calculated: CalculatedPeriod,
  isInterim: boolean,
  adjustments: readonly Adjustment[],
) {
  const { index, currency, terms, isDirect } = calculated;
  const period = isInterim ? withoutBaseFee(calculated) : calculated;
  const drafts = books.invoices.filter(
    (each) => isInReview(each) && each.currency === currency && !isSealed(books, each),
  );
  // A period is corrected on the first draft after it, and the balance goes on the first that can be approved.
  const before = drafts.filter(({ periodIndex }) => periodIndex < index);
  const correctable = books.periods.filter(
    (each) =>
      each.index < index &&
      each.currency === currency &&
      !isWaived(books, each) &&
      before.every(({ periodIndex }) => periodIndex < each.index),
  );
  const earlier = correctable.filter(({ totals }) => totals);
  const isHeld = drafts.some(({ periodIndex, status }) => periodIndex === index && status === "held");
  const takesBalance =
    period.totals && !isHeld && before.every(({ status, amount }) => status === "held" || amount === null);
  const balance = takesBalance ? balanceOf(books, currency) : money(0n, currency);

  const lines = composeLines({ period, earlier, billed: billedLines(books), adjustments, balance });
  const corrected = earlier.filter((each) =>
    lines.some(({ settles }) => settles?.periodIndex === each.index),
  );
  const orders = await appendixOf(tx, books.billing.merchant.id, period, corrected);
  const isShopifys = ({ kind }: BilledLine) => kind === "base_fee" && !isDirect;
  const amount =
    period.totals &&
    totalOf(
      lines.filter((line) => !isShopifys(line)),
      currency,
    );
  const last = books.periods.find(
    (each) => each.index === index - 1 && each.index >= 0 && each.currency === currency,
  );
  const previous = last ? ourPartOf(last) : null;
  const flags = flagsOf(period, {
    amount,
    previous,
    missingRates: [period, ...correctable].flatMap(({ missingRates }) => missingRates.slice(0, 3)),
    isAdjusted: adjustments.length > 0,
    mayRepeatCredit: lines.some((line) => mayRepeatCredit(books, line)),
    shop: shopOf(books),
    ending: endingOf(books),
  });
  const seen = toJson([lines, orders]);
  const data = {
    currency,
    terms,
    isDirect,
    lines: asJson(lines),
    flags: asJson(flags),
    rates: asJson(ratesUsedBy([period, ...corrected].flatMap((each) => each.orders))),
    inAdvance: totalOf(lines.filter(isShopifys), currency).minor,
    amount: amount?.minor ?? null,
    previousAmount: previous?.minor ?? null,
    fingerprint: sha256(seen),
  };
  return { data, lines, orders };
}

/** Null where there is nothing to say: no line of its own or, for a running period, no amount. */
export async function createDraft(
  tx: Tx,
  ctx: Context,
  books: Books,
  period: CalculatedPeriod,
  adjustments: readonly Adjustment[] = [],
): Promise<StoredInvoice | null> {
  const { now } = books;
  const isInterim = period.period.end > now;
  const { data, lines, orders } = await contentOf(tx, books, period, isInterim, adjustments);
  if (lines.every(({ kind }) => kind === "balance") || (isInterim && !data.amount)) return null;

  const invoice = asStored(
    await tx.invoice.create({
      data: {
        ...data,
        merchantId: books.billing.merchant.id,
        status: "draft",
        periodIndex: period.index,
        periodStart: period.period.start,
        periodEnd: isInterim ? now : period.period.end,
        isInterim,
        adjustments: asJson(adjustments),
        createdAt: now,
      },
    }),
  );
  await saveAppendix(tx, invoice.id, orders);
  const due =
    data.amount === null
      ? "blocked by a missing rate"
      : `${formatMoney(money(data.amount, data.currency))} to collect`;
  await recordOnInvoice(tx, ctx, invoice, {
    kind: "invoice.drafted",
    summary: `Made ${describeInvoice(invoice)}: ${due}`,
  });
  return putBack(books, invoice);
}

/** A draft follows the facts until it is approved. */
export async function refreshDraft(tx: Tx, books: Books, draft: StoredInvoice): Promise<StoredInvoice> {
  const period = books.periods.find(({ index }) => index === draft.periodIndex);
  if (!period || !isInReview(draft) || isSealed(books, draft)) return draft;
  const { data, orders } = await contentOf(tx, books, period, draft.isInterim, draft.adjustments);
  if (data.fingerprint !== draft.fingerprint) {
    await tx.invoiceOrder.deleteMany({ where: { invoiceId: draft.id } });
    await saveAppendix(tx, draft.id, orders);
  } else if (isDeepStrictEqual([data.flags, data.previousAmount], [draft.flags, draft.previousAmount]))
    return draft;
  return putBack(books, asStored(await tx.invoice.update({ where: { id: draft.id }, data })));
}

export async function refreshDrafts(tx: Tx, books: Books): Promise<void> {
  for (const draft of books.invoices.filter(isInReview)) await refreshDraft(tx, books, draft);
}
