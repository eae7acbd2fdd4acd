import { z } from "zod";
import type { Facts } from "@/domain/facts";
import type { Page } from "@/domain/page";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { LedgerEntry, Prisma } from "@/server/platform/generated/client";
import { tableQuery, toPage, type Window, windowOf } from "@/server/platform/paging";

export const historyQuery = tableQuery(["time"]).extend({
  /** Without one, the history of the whole installation. */
  merchantId: z.uuid().optional(),
  topic: z.enum(["merchant", "terms", "note", "import", "plan", "rate"]).optional(),
  subjectId: z.uuid().optional(),
});

type HistoryQuery = z.infer<typeof historyQuery>;

export interface HistoryEntry extends Omit<LedgerEntry, "before" | "after"> {
  before: Facts | null;
  after: Facts | null;
  note: string | null;
  merchant: { name: string } | null;
}

export async function findEntries(
  { db }: Services,
  where: Prisma.LedgerEntryWhereInput,
  window: Window,
): Promise<HistoryEntry[]> {
  const entries = await db.ledgerEntry.findMany({
    where,
    include: { merchant: { select: { name: true } } },
    orderBy: [{ occurredAt: "desc" }, { id: "desc" }],
    ...window,
  });
  const noteIds = entries.flatMap(({ kind, subjectId }) => (kind === "note.added" && subjectId) || []);
  const notes = new Map(
    (await db.note.findMany({ where: { id: { in: noteIds } } })).map(({ id, body }) => [id, body]),
  );
  return entries.map((entry) => ({
    ...entry,
    before: entry.before as Facts | null,
    after: entry.after as Facts | null,
    note: notes.get(entry.subjectId ?? "") ?? null,
  }));
}

/** Changes to staff accounts are for admins, and have their own list. */
export async function historyFilter(
  { db }: Services,
  { merchantId, topic, subjectId, q }: HistoryQuery,
): Promise<Prisma.LedgerEntryWhereInput> {
  const filter = {
    merchantId,
    subjectId,
    kind: topic ? { startsWith: `${topic}.` } : { not: { startsWith: "staff." } },
  };
  if (!q) return filter;
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  const notes = await db.note.findMany({ where: { merchantId, body: text }, select: { id: true } });
  return {
    ...filter,
    OR: [
      { summary: text },
      { reason: text },
      { actorName: text },
      { subjectId: { in: notes.map(({ id }) => id) } },
    ],
  };
}

function pageOfEntries(
  services: Services,
  where: Prisma.LedgerEntryWhereInput,
  query: { page: number },
): Promise<Page<HistoryEntry>> {
  return toPage(findEntries(services, where, windowOf(query)), services.db.ledgerEntry.count({ where }));
}

export async function listHistory(services: Services, query: HistoryQuery): Promise<Page<HistoryEntry>> {
  return pageOfEntries(services, await historyFilter(services, query), query);
}

export function listStaffHistory(services: Services, query: { page: number }): Promise<Page<HistoryEntry>> {
  return pageOfEntries(services, { merchantId: null, kind: { startsWith: "staff." } }, query);
}
