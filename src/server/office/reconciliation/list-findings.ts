import { z } from "zod";
import { keysOf } from "@/domain/collections";
import type { Page } from "@/domain/page";
import { FINDING_STATUSES, FINDINGS, type FindingKind } from "@/domain/reconciliation";
import { WITH_MERCHANT } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Finding, Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const findingQuery = tableQuery(["raisedAt", "stake"]).extend({
  merchantId: z.uuid().optional(),
  status: z.enum([...FINDING_STATUSES, "all"]).default("open"),
  kind: z.enum(keysOf(FINDINGS)).optional(),
  assigneeId: z.uuid().optional(),
});

type FindingQuery = z.infer<typeof findingQuery>;

export interface FindingRow extends Finding {
  kind: FindingKind;
  merchant: { name: string; domain: string };
}

function filterOf({ merchantId, status, kind, assigneeId, q }: FindingQuery): Prisma.FindingWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const matches = [
    { ours: text },
    { theirs: text },
    { merchant: { OR: [{ name: text }, { domain: text }] } },
  ];
  return {
    merchantId,
    kind,
    assigneeId,
    status: status === "all" ? undefined : status,
    ...(q && { OR: matches }),
  };
}

export async function findFindings(
  { db }: Services,
  query: FindingQuery,
  window: PageWindow,
): Promise<FindingRow[]> {
  const sort = sortDirection(query);
  const orderBy = query.sort === "stake" ? { stake: { sort, nulls: "last" as const } } : { raisedAt: sort };
  return (await db.finding.findMany({
    where: filterOf(query),
    include: WITH_MERCHANT,
    orderBy: [orderBy, { id: sort }],
    ...window,
  })) as FindingRow[];
}

export function listFindings(services: Services, query: FindingQuery): Promise<Page<FindingRow>> {
  return toPage(
    findFindings(services, query, pageWindowOf(query)),
    services.db.finding.count({ where: filterOf(query) }),
  );
}
