import { orNotFound } from "@/domain/errors";
import { type ExchangeRate, MAX_RATE_AGE_DAYS, type MissingRate, rateKey } from "@/domain/exchange-rates";
import { IN_REVIEW } from "@/domain/invoices/lifecycle";
import type { LabelledValues } from "@/domain/labelled-values";
import { plural } from "@/domain/text";
import { formatDay, startOfDay } from "@/domain/time";
import { draftsOutdated } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { insertRows, lock, type Tx } from "@/server/platform/db";
import { loadRates } from "./find-rates";

export interface RatesSet {
  added: number;
  changed: number;
  unchanged: number;
}

const LISTED_IN_HISTORY = 10;

const labelOf = ({ from, to, day }: MissingRate): string => `${from} to ${to}, ${formatDay(startOfDay(day))}`;
const factsOf = (rates: readonly ExchangeRate[]): LabelledValues =>
  Object.fromEntries(rates.map((rate) => [labelOf(rate), rate.rate]));

/** So that the queue of invoices does not show figures from the old rates until the hourly sweep. */
async function refreshDraftsThatNeed(tx: Tx, ctx: Context, rates: readonly MissingRate[]): Promise<void> {
  const column = (name: keyof MissingRate) => rates.map((rate) => rate[name]);
  const needing = await tx.$queryRaw<{ merchantId: string }[]>`
    SELECT DISTINCT "merchantId" FROM "Invoice" WHERE status = ANY(${IN_REVIEW}::"InvoiceStatus"[]) AND "merchantId" IN (
      SELECT n."merchantId" FROM unnest(${column("from")}::text[], ${column("to")}::text[], ${column("day")}::date[]) r("from", "to", day)
      JOIN "NeededRate" n ON (n."from", n."to") = (r."from", r."to") AND n.day BETWEEN r.day AND r.day + ${MAX_RATE_AGE_DAYS}::int
    )`;
  for (const merchant of needing) await draftsOutdated.enqueue(tx, ctx, merchant);
}

/** Stores all of the rates or none. Every rate that it replaces is kept in the history. */
export function setRates(ctx: Context, rates: readonly ExchangeRate[], fileName?: string): Promise<RatesSet> {
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, "exchange rates");
    const days = rates.map(({ day }) => day).sort();
    const stored = await loadRates(tx, {
      where: { day: { gte: startOfDay(days[0] ?? ""), lte: startOfDay(days.at(-1) ?? "") } },
    });
    const storedByKey = new Map(stored.map((rate) => [rateKey(rate), rate]));
    const fresh = rates.filter((rate) => storedByKey.get(rateKey(rate))?.rate !== rate.rate);
    const replacing = fresh.filter((rate) => storedByKey.has(rateKey(rate)));

    if (fresh.length > 0) {
      const rows = fresh.map((rate) => ({ ...rate, setBy: ctx.actor.name, updatedAt: ctx.clock.now() }));
      await insertRows(tx, "ExchangeRate", rows, ["from", "to", "day"]);
      await audit(tx, ctx, {
        kind: "rate.set",
        summary: `Set ${plural(fresh.length, "exchange rate")}${fileName ? ` from ${fileName}` : ""}`,
        before: factsOf(replacing.flatMap((rate) => storedByKey.get(rateKey(rate)) ?? [])),
        after: factsOf(fresh.length > LISTED_IN_HISTORY ? replacing : fresh),
      });
      await refreshDraftsThatNeed(tx, ctx, fresh);
    }
    return {
      added: fresh.length - replacing.length,
      changed: replacing.length,
      unchanged: rates.length - fresh.length,
    };
  });
}

export async function removeRate(ctx: Context, { from, to, day }: MissingRate): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lock(tx, "exchange rates");
    const where = { from, to, day: startOfDay(day) };
    const rate = orNotFound((await loadRates(tx, { where }))[0], "rate");
    await tx.exchangeRate.deleteMany({ where });
    await audit(tx, ctx, {
      kind: "rate.removed",
      summary: "Removed an exchange rate",
      before: factsOf([rate]),
    });
    await refreshDraftsThatNeed(tx, ctx, [rate]);
  });
}
