import { z } from "zod";
import { currencyField } from "@/domain/fields";
import type { Page } from "@/domain/page";
import { MEASURES } from "@/domain/reports/measures";
import { startOfDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import type { Figure } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
export const figureQuery = tableQuery(["at", "amount"])
  .omit({ q: true })
  .extend({
    measures: z.array(z.enum(MEASURES)).min(1).max(MEASURES.length),
    currency: z.union([z.literal(""), currencyField]),
    from: z.iso.date(),
    to: z.iso.date(),
  });
type FigureQuery = z.infer<typeof figureQuery>;

export interface FigureRow extends Figure {
  merchantName: string | null;
}

const rangeOf = ({ from, to }: FigureQuery) => ({ gte: startOfDay(from), lt: startOfDay(to) });

export async function findFigures(
  { db }: Services,
  query: FigureQuery,
  window: PageWindow,
): Promise<FigureRow[]> {
  const { measures, currency, sort } = query;
  const figures = await db.figure.findMany({
    where: { measure: { in: measures }, currency, at: rangeOf(query) },
    orderBy: [{ [sort]: sortDirection(query) }, { id: "asc" }],
    ...window,
  });
  const merchants = await db.merchant.findMany({
    where: { id: { in: figures.flatMap(({ merchantId }) => merchantId ?? []) } },
    select: { id: true, name: true },
  });
  const names = new Map(merchants.map(({ id, name }) => [id, name]));
  return figures.map((figure) => ({ ...figure, merchantName: names.get(figure.merchantId ?? "") ?? null }));
}

export function listFigures(services: Services, query: FigureQuery): Promise<Page<FigureRow>> {
  const counted = services.db.dayTotal.aggregate({
    where: { measure: { in: query.measures }, currency: query.currency, day: rangeOf(query) },
    _sum: { figures: true },
  });
  return toPage(
    findFigures(services, query, pageWindowOf(query)),
    counted.then(({ _sum }) => _sum.figures ?? 0),
  );
}
