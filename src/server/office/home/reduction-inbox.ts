import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND, merchantInboxItem } from "@/domain/inbox";
import { amountsOf, describeAmounts, WAITING_STATUSES } from "@/server/office/reductions";
import type { Services } from "@/server/platform/context";

/** Lists the changes that would lower a billed amount, and wait for a second person. */
export async function reductionInbox({ db }: Services): Promise<InboxItem[]> {
  const requests = await db.reduction.findMany({
    where: { status: { in: WAITING_STATUSES } },
    include: { merchant: true },
    orderBy: { requestedAt: "asc" },
    take: MAX_INBOX_ITEMS_PER_KIND,
  });
  return requests.map((each) =>
    merchantInboxItem(
      "reduction_to_approve",
      each.merchant,
      `${each.requestedBy} asks to lower what was billed by ${describeAmounts(amountsOf(each))}: ${each.summary}.`,
    ),
  );
}
