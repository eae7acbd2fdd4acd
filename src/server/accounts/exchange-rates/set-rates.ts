import { orNotFound } from "@/domain/errors";
import { type ExchangeRate, MAX_RATE_AGE_DAYS, type MissingRate, rateKey } from "@/domain/exchange-rates";
import { IN_REVIEW } from "@/domain/invoices/lifecycle";
import type { LabelledValues } from "@/domain/labelled-values";
import { plural } from "@/domain/text";
import { formatDay, startOfDay } from "@/domain/time";
import { draftsOutdated } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { insertRows } from "@/server/platform/insert-rows";
import { lock } from "@/server/platform/locks";
import { loadRates } from "./find-rates";

export interface SetRatesResult {
  added: number;
  changed: number;
  unchanged: number;
}

const MAX_RATES_IN_AUDIT_ENTRY = 10;

const labelOf = ({ from, to, day }: MissingRate): string => `${from} to ${to}, ${formatDay(startOfDay(day))}`;
const describeRates = (rates: readonly ExchangeRate[]): LabelledValues =>
  Object.fromEntries(rates.map((rate) => [labelOf(rate), rate.rate]));

/**
 * Queues a refresh of the draft invoices that depend on these rates. Otherwise the drafts would show figures
 * from the old rates until the hourly sweep.
 */
async function refreshDraftsThatNeed(tx: Tx, ctx: Context, rates: readonly MissingRate[]): Promise<void> {
  const column = (name: keyof MissingRate) => rates.map((rate) => rate[name]);
  const needing = await tx.$queryRaw<{ merchantId: string }[]>`
    SELECT DISTINCT "merchantId" FROM "Invoice" WHERE status = ANY(${IN_REVIEW}::"InvoiceStatus"[]) AND "merchantId" IN (
      SELECT n."merchantId" FROM unnest(${column("from")}::text[], ${column("to")}::text[], ${column("day")}::date[]) r("from", "to", day)
      JOIN "NeededRate" n ON (n."from", n."to") = (r."from", r."to") AND n.day BETWEEN r.day AND r.day + ${MAX_RATE_AGE_DAYS}::int
    )`;
  for (const merchant of needing) await draftsOutdated.enqueue(tx, ctx, merchant);
}

/**
 * Stores exchange rates in one transaction. The audit log keeps the old value of every rate that is replaced.
 */
export function setRates(
  ctx: Context,
  rates: readonly ExchangeRate[],
  fileName?: string,
): Promise<SetRatesResult> {
  return ctx.db.$transaction(async (tx) => {
    await lock(tx, "exchange rates");
    const days = rates.map(({ day }) => day).sort();
    const stored = await loadRates(tx, {
      where: { day: { gte: startOfDay(days[0] ?? ""), lte: startOfDay(days.at(-1) ?? "") } },
    });
    const storedByKey = new Map(stored.map((rate) => [rateKey(rate), rate]));
    const newOrChanged = rates.filter((rate) => storedByKey.get(rateKey(rate))?.rate !== rate.rate);
    const replacing = newOrChanged.filter((rate) => storedByKey.has(rateKey(rate)));

    if (newOrChanged.length > 0) {
      const rows = newOrChanged.map((rate) => ({
        ...rate,
        setBy: ctx.actor.name,
        updatedAt: ctx.clock.now(),
      }));
      await insertRows(tx, "ExchangeRate", rows, ["from", "to", "day"]);
      await audit(tx, ctx, {
        kind: "rate.set",
        summary: `Set ${plural(newOrChanged.length, "exchange rate")}${fileName ? ` from ${fileName}` : ""}`,
        before: describeRates(replacing.flatMap((rate) => storedByKey.get(rateKey(rate)) ?? [])),
        after: describeRates(newOrChanged.length > MAX_RATES_IN_AUDIT_ENTRY ? replacing : newOrChanged),
      });
      await refreshDraftsThatNeed(tx, ctx, newOrChanged);
    }
    return {
      added: newOrChanged.length - replacing.length,
      changed: replacing.length,
      unchanged: rates.length - newOrChanged.length,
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
      before: describeRates([rate]),
    });
    await refreshDraftsThatNeed(tx, ctx, [rate]);
  });
}
