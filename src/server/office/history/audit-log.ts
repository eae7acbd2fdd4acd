import { z } from "zod";
import type { Page } from "@/domain/page";
import { STAFF_VISIBLE_TOPICS } from "@/server/platform/audit-log";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type HistoryEntry, historyFilter, historyQuery, pageOfEntries } from "./list-history";

export const auditQuery = historyQuery.omit({ topic: true }).extend({
  topic: z.enum([...STAFF_VISIBLE_TOPICS, "staff", "settings"]).optional(),
  staffId: z.uuid().optional(),
});
type AuditQuery = z.infer<typeof auditQuery>;

/**
 * Builds the filter of the Audit log page: everything that staff did in the dashboard or at the command line.
 * It includes the staff and settings entries, which only admins see elsewhere.
 */
export async function auditFilter(
  services: Services,
  { topic, staffId, ...query }: AuditQuery,
): Promise<Prisma.AuditEntryWhereInput> {
  const { NOT: _forAdmins, OR: matches, ...filter } = await historyFilter(services, query);
  const text = { contains: escapeLike(query.q), mode: "insensitive" } as const;
  return {
    ...filter,
    source: { in: ["dashboard", "command line"] },
    actorId: staffId,
    kind: topic && { startsWith: `${topic}.` },
    OR: matches && [...matches, { merchant: { OR: [{ name: text }, { domain: text }] } }],
  };
}

export async function listAudit(services: Services, query: AuditQuery): Promise<Page<HistoryEntry>> {
  return pageOfEntries(services, await auditFilter(services, query), query);
}

export function listActors({ db }: Services): Promise<{ id: string; name: string }[]> {
  return db.staff.findMany({ select: { id: true, name: true }, orderBy: { name: "asc" } });
}
