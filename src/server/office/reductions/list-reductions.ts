import type { z } from "zod";
import type { Money } from "@/domain/money";
import type { Page } from "@/domain/page";
import type { Services } from "@/server/platform/context";
import type { Reduction } from "@/server/platform/generated/client";
import { pageWindowOf, tableQuery, toPage } from "@/server/platform/paging";
import { amountsOf, WAITING_STATUSES } from "./stored-reduction";

export const reductionsQuery = tableQuery(["requestedAt"]).pick({ page: true });

export interface ReductionRow extends Omit<Reduction, "amounts" | "input" | "requestHash"> {
  merchantName: string;
  amounts: Money[];
}

/** Lists the requests whose change has not been made yet, oldest first. */
export function listWaitingReductions(
  { db }: Services,
  query: z.infer<typeof reductionsQuery>,
): Promise<Page<ReductionRow>> {
  const where = { status: { in: WAITING_STATUSES } };
  const rows = db.reduction.findMany({
    where,
    omit: { input: true, requestHash: true },
    include: { merchant: { select: { name: true } } },
    orderBy: [{ requestedAt: "asc" }, { id: "asc" }],
    ...pageWindowOf(query),
  });
  return toPage(
    rows.then((found) =>
      found.map(({ merchant, ...row }) => ({ ...row, merchantName: merchant.name, amounts: amountsOf(row) })),
    ),
    db.reduction.count({ where }),
  );
}
