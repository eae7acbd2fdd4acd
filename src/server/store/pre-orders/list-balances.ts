import { z } from "zod";
import type { Page } from "@/domain/page";
import { BALANCE_STATUSES } from "@/domain/store-billing/balance-lifecycle";
import { merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { OrderBalance } from "@/server/platform/generated/client";
import { pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { requireStore } from "@/server/store/access";
import { whyNotCollected } from "./sync-balance";

export const balanceQuery = tableQuery(["payableAt", "amount"]).extend({
  ...merchantIdInput.shape,
  status: z.enum(BALANCE_STATUSES).optional(),
});

export interface BalanceRow extends OrderBalance {
  whyNotCollected: string | null;
}

export async function listBalances(
  { db, clock }: Services,
  query: z.infer<typeof balanceQuery>,
): Promise<Page<BalanceRow>> {
  const { merchantId, status, q, sort } = query;
  const store = await requireStore(db, merchantId);
  const where = { merchantId, status, orderName: { contains: escapeLike(q), mode: "insensitive" as const } };
  const rows = db.orderBalance.findMany({
    where,
    orderBy: [{ [sort]: sortDirection(query) }, { id: "asc" }],
    ...pageWindowOf(query),
  });
  return toPage(
    rows.then((all) =>
      all.map((row) => ({ ...row, whyNotCollected: whyNotCollected(store, row, clock.now()) })),
    ),
    db.orderBalance.count({ where }),
  );
}
