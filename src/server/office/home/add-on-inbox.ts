import { type AddOnLine, addOnLineName } from "@/domain/add-ons/lines";
import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import type { Services } from "@/server/platform/context";

/** Returns an inbox item for each add-on that the app could not switch on. */
export async function addOnInbox({ db }: Services): Promise<InboxItem[]> {
  const failed = await db.entitlement.findMany({
    where: { status: "failed" },
    orderBy: { createdAt: "asc" },
    include: { merchant: true },
    take: MAX_INBOX_ITEMS_PER_KIND,
  });
  return failed.map(({ merchant, line, problem }) => ({
    kind: "add_on_failed",
    ...inboxMerchantFields(merchant),
    detail: `${addOnLineName(line as AddOnLine)}. ${problem}`,
  }));
}
