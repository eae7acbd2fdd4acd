import type { z } from "zod";
import type { Page } from "@/domain/page";
import { merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { UsageEvent } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const usageEventQuery = merchantIdInput.extend(tableQuery(["occurredAt", "quantity"]).shape);

type EventQuery = z.infer<typeof usageEventQuery>;

export type UsageEventRow = Omit<UsageEvent, "answer">;

const filterOf = ({ merchantId, q }: EventQuery) => ({
  merchantId,
  ...(q && { OR: [{ key: { contains: escapeLike(q) } }, { meter: q }] }),
});

export function findUsageEvents(
  { db }: Services,
  query: EventQuery,
  window: PageWindow,
): Promise<UsageEventRow[]> {
  return db.usageEvent.findMany({
    where: filterOf(query),
    omit: { answer: true },
    orderBy: [{ [query.sort]: sortDirection(query) }, { key: "asc" }],
    ...window,
  });
}

export function listUsageEvents(services: Services, query: EventQuery): Promise<Page<UsageEventRow>> {
  return toPage(
    findUsageEvents(services, query, pageWindowOf(query)),
    services.db.usageEvent.count({ where: filterOf(query) }),
  );
}
