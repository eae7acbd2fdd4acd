import type { Contract } from "@/domain/app-pricing/contract";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { goesOn } from "@/server/app-pricing/subscription-for";
import type { Tx } from "@/server/platform/db";
import type { Billing } from "@/server/subscriptions/load-billing";

/** After a restore, only a meter that is still the one that the backup knew can show what was reported since. */
export async function noteFirstReading(
  tx: Tx,
  { merchant, subscriptions }: Billing,
  contract: Contract | null | undefined,
): Promise<void> {
  if (merchant.restoreHold !== "unread") return;
  const known = subscriptions.findLast((each) => each.contract && isLive(each))?.contract;
  const isSame =
    known && contract ? known.endsAt === contract.endsAt && goesOn(known, contract) : !known && !contract;
  await tx.merchant.update({ where: { id: merchant.id }, data: { restoreHold: isSame ? null : "held" } });
}
