import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND, merchantInboxItem } from "@/domain/inbox";
import type { Services } from "@/server/platform/context";

/** One item for each merchant who is parked, and one for each who got back more than they paid. */
export async function ledgerInbox({ db }: Services): Promise<InboxItem[]> {
  const items: InboxItem[] = [];
  for (const parks of [true, false]) {
    const issues = await db.ledgerIssue.findMany({
      where: { parks },
      distinct: "merchantId",
      orderBy: { id: "asc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    });
    const merchants = await db.merchant.findMany({
      where: { id: { in: issues.flatMap(({ merchantId }) => merchantId ?? []) } },
    });
    for (const { merchantId, detail } of issues) {
      const merchant = merchants.find(({ id }) => id === merchantId) ?? { id: "", name: "Ledger" };
      const parked = merchantId ? " No charge, credit or refund is made until the books pass." : "";
      items.push(
        parks
          ? merchantInboxItem("books_failed", merchant, `${detail}${parked}`)
          : merchantInboxItem("over_returned", merchant, detail),
      );
    }
  }
  return items;
}
