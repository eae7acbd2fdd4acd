import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";

export async function reconciliationInbox({ db }: Services): Promise<InboxItem[]> {
  const [asking, open] = await Promise.all([
    db.reconciliationRun.findMany({
      where: { status: "needs_confirmation" },
      orderBy: { id: "desc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    }),
    db.finding.count({ where: { status: "open" } }),
  ]);
  const about = { merchantId: "", merchantName: "Reconciliation" };
  return [
    ...asking.map(({ id, startedAt }) => ({
      ...about,
      kind: "run_asking" as const,
      runId: id,
      detail: `The run of ${formatDay(startedAt)} would cancel or downgrade many merchants.`,
    })),
    ...(open > 0
      ? [
          {
            ...about,
            kind: "findings" as const,
            detail: `${plural(open, "finding is", "findings are")} open.`,
          },
        ]
      : []),
  ];
}
