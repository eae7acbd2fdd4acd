import type { z } from "zod";
import { type ExchangeRate, MAX_RATE_AGE_DAYS, type RateFinder, rateFinder } from "@/domain/exchange-rates";
import type { Page } from "@/domain/page";
import type { Period } from "@/domain/periods";
import { addDays, isoDay, startOfDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import { escapeLike, type Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const rateQuery = tableQuery(["day", "pair"]);
type RateQuery = z.infer<typeof rateQuery>;

export interface RateRow extends ExchangeRate {
  setBy: string;
  updatedAt: Date;
}

export async function loadRates(
  db: Tx,
  args: Pick<Prisma.ExchangeRateFindManyArgs, "where" | "orderBy" | "skip" | "take">,
): Promise<RateRow[]> {
  return (await db.exchangeRate.findMany(args)).map((rate) => ({ ...rate, day: isoDay(rate.day) }));
}

/**
 * Loads the rates that may be needed to convert a period's orders from these currencies, and returns a
 * function that finds the rate for an order.
 */
export async function loadRateFinder(
  db: Tx,
  currencies: string[],
  { start, end }: Period,
): Promise<RateFinder> {
  const earliest = startOfDay(isoDay(addDays(start, -MAX_RATE_AGE_DAYS)));
  return rateFinder(
    await loadRates(db, { where: { from: { in: currencies }, day: { gte: earliest, lte: end } } }),
  );
}

function filterOf({ q }: RateQuery): Prisma.ExchangeRateWhereInput {
  const codes = q
    .toUpperCase()
    .split(/[\s/]+/)
    .map((code) => ({ startsWith: escapeLike(code) }));
  return { AND: codes.map((code) => ({ OR: [{ from: code }, { to: code }] })) };
}

export function findRates({ db }: Services, query: RateQuery, window: PageWindow): Promise<RateRow[]> {
  const order = sortDirection(query);
  const orderBy: Prisma.ExchangeRateOrderByWithRelationInput[] =
    query.sort === "day"
      ? [{ day: order }, { from: "asc" }, { to: "asc" }]
      : [{ from: order }, { to: order }, { day: "desc" }];
  return loadRates(db, { where: filterOf(query), orderBy, ...window });
}

export function listRates(services: Services, query: RateQuery): Promise<Page<RateRow>> {
  return toPage(
    findRates(services, query, pageWindowOf(query)),
    services.db.exchangeRate.count({ where: filterOf(query) }),
  );
}
