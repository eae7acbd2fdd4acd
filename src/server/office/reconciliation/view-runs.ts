import type { z } from "zod";
import { orNotFound } from "@/domain/errors";
import type { LabelledValues } from "@/domain/labelled-values";
import type { Page } from "@/domain/page";
import { WITH_MERCHANT } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { Prisma, ReconciliationRun, RunItem, RunItemStatus } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, tableQuery, toPage } from "@/server/platform/paging";
import { runIdInput } from "./confirm-or-cancel-run";
export interface RunView extends ReconciliationRun {
  counts: Record<RunItemStatus, number>;
  findings: number;
}

async function withCounts({ db }: Services, runs: ReconciliationRun[]): Promise<RunView[]> {
  const groups = await db.$queryRaw<
    { runId: string; status: RunItemStatus; items: number; findings: number }[]
  >`
    SELECT "runId", status::text, count(*)::int AS items, coalesce(sum(cardinality(findings)), 0)::int AS findings
    FROM "RunItem" WHERE "runId" = ANY(${runs.map(({ id }) => id)}::uuid[]) GROUP BY 1, 2`;
  return runs.map((run) => {
    const own = groups.filter(({ runId }) => runId === run.id);
    const count = (status: RunItemStatus) => own.find((group) => group.status === status)?.items ?? 0;
    const [waiting, repaired, held, unreachable] = [
      count("waiting"),
      count("repaired"),
      count("held"),
      count("unreachable"),
    ];
    const counts = {
      waiting,
      repaired,
      held,
      unreachable,
      unchanged: run.total - waiting - repaired - held - unreachable,
    };
    return { ...run, counts, findings: own.reduce((total, { findings }) => total + findings, 0) };
  });
}

const RUNS_SHOWN = 5;

export async function listRuns(services: Services, { page }: { page: number }): Promise<Page<RunView>> {
  const { reconciliationRun } = services.db;
  const runs = await reconciliationRun.findMany({
    orderBy: { id: "desc" },
    skip: (page - 1) * RUNS_SHOWN,
    take: RUNS_SHOWN,
  });
  return {
    rows: await withCounts(services, runs),
    total: await reconciliationRun.count(),
    pageSize: RUNS_SHOWN,
  };
}

export async function viewRun(services: Services, id: string): Promise<RunView> {
  return orNotFound(
    (await withCounts(services, await services.db.reconciliationRun.findMany({ where: { id } })))[0],
    "run",
  );
}

export const runItemQuery = tableQuery(["merchant"]).pick({ page: true }).extend(runIdInput.shape);

export interface RunItemRow extends Omit<RunItem, "change"> {
  change: { before: LabelledValues; after: LabelledValues } | null;
  merchant: { name: string; domain: string };
}

/** Matches the merchants that a run's report lists: repaired, held, unreachable or with new findings. */
const notableItemsFilter = (runId: string): Prisma.RunItemWhereInput => ({
  runId,
  OR: [{ status: { notIn: ["waiting", "unchanged"] } }, { findings: { isEmpty: false } }],
});

export async function findRunItems(
  { db }: Services,
  runId: string,
  window: PageWindow,
): Promise<RunItemRow[]> {
  const items = await db.runItem.findMany({
    where: notableItemsFilter(runId),
    include: WITH_MERCHANT,
    orderBy: [{ status: "desc" }, { merchant: { name: "asc" } }, { merchantId: "asc" }],
    ...window,
  });
  return items.map((item) => ({ ...item, change: item.change as RunItemRow["change"] }));
}

export function listRunItems(
  services: Services,
  query: z.infer<typeof runItemQuery>,
): Promise<Page<RunItemRow>> {
  return toPage(
    findRunItems(services, query.id, pageWindowOf(query)),
    services.db.runItem.count({ where: notableItemsFilter(query.id) }),
  );
}

export function describeRepair({ change }: RunItemRow): string {
  return Object.entries(change?.after ?? {})
    .map(([label, value]) => `${label}: ${change?.before[label]} to ${value}`)
    .join("; ");
}
