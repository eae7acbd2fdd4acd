import { z } from "zod";
import type { Asked } from "@/domain/credits/assess";
import { problemOf, warningsOf } from "@/domain/credits/assess";
import type { Claim, CreditableCharge } from "@/domain/credits/claim";
import type { Source } from "@/domain/credits/request";
import { LIMIT_CURRENCY, LIMIT_DAYS, sourceSchema } from "@/domain/credits/request";
import { Refusal } from "@/domain/errors";
import { isBilled } from "@/domain/invoices/lifecycle";
import { amountOf, formatMoney, money, parseMoney, sum } from "@/domain/money";
import type { Role } from "@/domain/permissions";
import { isBilledDirectly } from "@/domain/platforms";
import { priceOf } from "@/domain/subscriptions/proration";
import { addDays, formatDay, formatTime } from "@/domain/time";
import { prorationOf } from "@/server/charges/base-fee-charges";
import { loadRateFinder } from "@/server/exchange-rates/find-rates";
import type { StoredInvoice } from "@/server/invoices/stored-invoice";
import { describeInvoice } from "@/server/invoices/stored-invoice";
import { ofMerchant } from "@/server/merchants/get-merchant";
import type { StaffContext } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { Billing } from "@/server/subscriptions/load-billing";
import { continuing, loadBilling } from "@/server/subscriptions/load-billing";
import type { Dealings, PaidCharge } from "./ceilings";
import { leftOf, loadDealings, unclearOn } from "./ceilings";
import { sharesOfCharge } from "./charge-shares";
import { loadCreditLimits } from "./credit-limits";
import type { Part } from "./load-part";
import { loadPart } from "./load-part";
import type { StoredNote } from "./stored-note";
import { asNote, describeNote } from "./stored-note";

const CHARGES_OFFERED = 40;
const RECENT_DAYS = 7;

/** Its words never change, so that a person who has accepted it once is not asked again. */
function earlierNote(note: StoredNote): string {
  const { requestedBy, requestedAt, requestedById, method, subject } = note;
  return `${requestedBy} ${requestedById ? "asked for" : "made"} a ${method} of ${formatMoney(amountOf(note))} on ${formatTime(requestedAt)} (${subject}).`;
}

function correctionsOf(invoices: readonly StoredInvoice[], { invoiceId }: Charge): string[] {
  const own = invoices.find(({ id }) => id === invoiceId);
  const periods = new Set(own?.lines.map(({ settles }) => settles?.periodIndex));
  return invoices
    .filter((later) => own && later.status !== "void" && later.createdAt >= own.createdAt && later !== own)
    .flatMap((later) =>
      later.lines
        .filter(
          ({ kind, amount, settles }) =>
            kind === "correction" && amount?.startsWith("-") && periods.has(settles?.periodIndex),
        )
        .map(
          ({ amount, currency }) =>
            `A correcting line on ${describeInvoice(later)} ${isBilled(later) ? "has given" : "is about to give"} back ${formatMoney(parseMoney(amount?.slice(1) ?? "0", currency))} of these fees.`,
        ),
    );
}

function creditable(dealings: Dealings, charge: PaidCharge, isForBalance: boolean): CreditableCharge {
  const { id, name, kind, test, createdAt, periodStart, periodEnd, sale } = charge;
  return {
    id,
    name,
    kind,
    test,
    createdAt,
    amount: amountOf(charge),
    left: leftOf(dealings, charge, isForBalance),
    paidAt: sale?.createdAt ?? null,
    period: periodStart && periodEnd && { start: periodStart, end: periodEnd },
    proration: prorationOf(dealings.billing, charge),
    shares: sharesOfCharge(dealings, charge),
    warnings: [
      ...(isForBalance ? [] : correctionsOf(dealings.invoices, charge)),
      ...dealings.notes.filter(({ chargeId }) => chargeId === id).map(earlierNote),
      ...unclearOn(dealings, charge).map(
        ({ gross, currency }) =>
          `Shopify gave back ${formatMoney(money(-gross, currency))} that nobody has matched yet. It counts against this charge until then.`,
      ),
    ],
  };
}

/** What the merchant may have had lately, whichever charge it was for. */
async function recentWarnings(db: Tx, { billing, notes }: Dealings, since: Date): Promise<string[]> {
  const merchantId = billing.merchant.id;
  const cancelled = await db.creditNote.findMany({
    where: { merchantId, method: "refund", status: "cancelled", endedAt: { gt: since } },
  });
  const elsewhere = await db.partnerTransaction.findMany({
    where: { merchantId, kind: "credit", standing: "open", createdAt: { gt: since } },
  });
  return [
    ...notes.filter(({ requestedAt }) => requestedAt > since).map(earlierNote),
    ...cancelled.map(
      (note) =>
        `The ${describeNote(asNote(note))} was cancelled lately. If it had been entered at Shopify, it may not show yet.`,
    ),
    ...elsewhere.map(
      ({ gross, currency, createdAt }) =>
        `A credit of ${formatMoney(money(-gross, currency))} was given outside Tallyhouse on ${formatDay(createdAt)}.`,
    ),
  ];
}

async function allowanceOf(db: Tx, { notes }: Dealings, role: Role, now: Date): Promise<Claim["allowance"]> {
  const recent = notes.filter(
    ({ requestedAt, approvedAt, requestedById }) =>
      requestedById && (approvedAt ?? requestedAt) > addDays(now, -LIMIT_DAYS),
  );
  const values = recent.flatMap(({ usdValue }) => (usdValue === null ? [] : money(usdValue, LIMIT_CURRENCY)));
  return {
    limit: parseMoney(role === "viewer" ? "0" : (await loadCreditLimits(db))[role], LIMIT_CURRENCY),
    used: values.length === recent.length ? sum(values, LIMIT_CURRENCY) : null,
  };
}

async function usdRatesOf(db: Tx, currencies: string[], now: Date): Promise<Claim["usdRates"]> {
  const findRate = await loadRateFinder(db, currencies, { start: now, end: now });
  return Object.fromEntries(
    currencies
      .flatMap((from) => findRate(from, LIMIT_CURRENCY, now) ?? [])
      .map(({ from, rate }) => [from, rate]),
  );
}

export interface Grounds {
  claim: Claim;
  part: Part | null;
  dealings: Dealings;
}

interface Start {
  source: Source;
  /** Offered even if it is not among the latest. */
  chargeId?: string | null;
  /** A note that is being checked again, and must not count against itself. */
  id?: string;
}

export async function loadGrounds(
  db: Tx,
  { clock, staff }: StaffContext,
  billing: Billing,
  { source, chargeId, id }: Start,
): Promise<Grounds> {
  const { merchant, install } = billing;
  const now = clock.now();
  const dealings = await loadDealings(db, billing, id);
  // A note has held its share of a line, an order or a balance since it was asked for.
  const part = id ? null : await loadPart(db, dealings, source, now);
  const charges = (part ?? dealings).charges.filter(
    (charge, position) => position < CHARGES_OFFERED || charge.id === chargeId,
  );
  const billedIn = [merchant.agreements.at(-1)?.terms.currency, install?.currency].flatMap(
    (currency) => currency ?? [],
  );
  const currencies =
    source.kind === "balance"
      ? [source.currency]
      : [...new Set(billedIn.length > 0 ? billedIn : [LIMIT_CURRENCY])];
  const running = continuing(billing);
  const claim: Claim = {
    part: part && { title: part.title, left: part.left, share: part.share },
    charges: charges.map((charge) => creditable(dealings, charge, source.kind === "balance")),
    needsCharge: "invoiceId" in source && !isBilledDirectly(merchant),
    direct: isBilledDirectly(merchant) ? (source.kind === "balance" ? "balance" : "credit") : null,
    currencies,
    warnings: await recentWarnings(db, dealings, addDays(now, -RECENT_DAYS)),
    isInstalled: install !== null && merchant.shopId !== null && merchant.block !== "uninstalled",
    monthlyFee: running?.terms.interval === "thirty_days" ? priceOf(running) : null,
    allowance: await allowanceOf(db, dealings, staff.role, now),
    usdRates: await usdRatesOf(
      db,
      [...new Set([...currencies, ...charges.map(({ currency }) => currency)])],
      now,
    ),
    now,
  };
  return { claim, part, dealings };
}

export const claimQuery = ofMerchant.extend({ source: sourceSchema, chargeId: z.uuid().optional() });

export async function viewClaim(ctx: StaffContext, query: z.infer<typeof claimQuery>): Promise<Claim> {
  return (await loadGrounds(ctx.db, ctx, await loadBilling(ctx.db, query.merchantId), query)).claim;
}

/** Refuses what the rules forbid, and what a person has not been warned of. */
export function requireSound(claim: Claim, asked: Asked, accepted: readonly string[]): void {
  const problem = problemOf(claim, asked);
  if (problem) throw new Refusal("invalid", problem.message, problem.field);
  const unseen = warningsOf(claim, asked).find((warning) => !accepted.includes(warning));
  if (unseen)
    throw new Refusal(
      "invalid",
      `${unseen} Check that the merchant does not get this money twice.`,
      "acceptedWarnings",
    );
}

export const acceptedWarningsField = z.array(z.string().max(2000)).max(500).default([]);
