import { z } from "zod";
import { dayField } from "@/domain/fields";
import type { LabelledValues } from "@/domain/labelled-values";
import type { Page } from "@/domain/page";
import { addDays, startOfDay } from "@/domain/time";
import { STAFF_VISIBLE_TOPICS } from "@/server/platform/audit-log";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { AuditEntry, Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, tableQuery, toPage } from "@/server/platform/paging";

export const historyQuery = tableQuery(["time"]).extend({
  /** If omitted, the history covers the whole installation. */
  merchantId: z.uuid().optional(),
  topic: z.enum(STAFF_VISIBLE_TOPICS).optional(),
  failed: z.boolean().optional(),
  /** `from` and `to` are UTC days, and both are included. */
  from: dayField.optional(),
  to: dayField.optional(),
  subjectId: z.uuid().optional(),
});

type HistoryQuery = z.infer<typeof historyQuery>;

export interface HistoryEntry extends Omit<AuditEntry, "before" | "after"> {
  before: LabelledValues | null;
  after: LabelledValues | null;
  note: string | null;
  merchant: { name: string } | null;
}

export async function findEntries(
  { db }: Services,
  where: Prisma.AuditEntryWhereInput,
  window: PageWindow,
): Promise<HistoryEntry[]> {
  const entries = await db.auditEntry.findMany({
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
    before: entry.before as LabelledValues | null,
    after: entry.after as LabelledValues | null,
    note: notes.get(entry.subjectId ?? "") ?? null,
  }));
}

const ADMIN_ONLY_KINDS = [{ kind: { startsWith: "staff." } }, { kind: { startsWith: "settings." } }];

/** Builds the filter of a history list, which leaves out the entries about staff and settings. */
export async function historyFilter(
  { db }: Services,
  { merchantId, topic, subjectId, q, failed, from, to }: HistoryQuery,
): Promise<Prisma.AuditEntryWhereInput> {
  const filter = {
    merchantId,
    subjectId,
    succeeded: failed ? false : undefined,
    occurredAt: { gte: from && startOfDay(from), lt: to && addDays(startOfDay(to), 1) },
    kind: topic && { startsWith: `${topic}.` },
    NOT: ADMIN_ONLY_KINDS,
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

export function pageOfEntries(
  services: Services,
  where: Prisma.AuditEntryWhereInput,
  query: { page: number },
): Promise<Page<HistoryEntry>> {
  return toPage(findEntries(services, where, pageWindowOf(query)), services.db.auditEntry.count({ where }));
}

export async function listHistory(services: Services, query: HistoryQuery): Promise<Page<HistoryEntry>> {
  return pageOfEntries(services, await historyFilter(services, query), query);
}

/** Lists the audit entries about staff accounts and settings. */
export function listStaffHistory(services: Services, query: { page: number }): Promise<Page<HistoryEntry>> {
  return pageOfEntries(services, { merchantId: null, OR: ADMIN_ONLY_KINDS }, query);
}
