import type { AddOnLine } from "@/domain/add-ons/lines";
import { lineName } from "@/domain/add-ons/lines";
import type { InboxItem } from "@/domain/inbox";
import { PER_KIND } from "@/domain/inbox";
import { WITH_MERCHANT } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";

/** The add-ons that the app could not switch on. */
export async function addOnInbox({ db }: Services): Promise<InboxItem[]> {
  const failed = await db.entitlement.findMany({
    where: { status: "failed" },
    orderBy: { createdAt: "asc" },
    include: WITH_MERCHANT,
    take: PER_KIND,
  });
  return failed.map(({ merchantId, merchant, line, problem }) => ({
    kind: "add_on_failed",
    merchantId,
    merchantName: merchant.name,
    detail: `${lineName(line as AddOnLine)}. ${problem}`,
  }));
}
