import type { AppPricingContract } from "@/domain/app-pricing/contract";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { type Billing, setRestoreHold, withMerchant } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { isSameContract } from "./subscription-for";

/** After a restore, only a meter that is still the one that the backup knew can show what was reported since. */
export async function liftRestoreHold(
  tx: Tx,
  billing: Billing,
  contract: AppPricingContract | null | undefined,
): Promise<Billing> {
  const { merchant, subscriptions } = billing;
  if (merchant.restoreHold !== "unread") return billing;
  const known = subscriptions.findLast((each) => each.contract && isLive(each))?.contract;
  const isSame =
    known && contract
      ? known.endsAt === contract.endsAt && isSameContract(known, contract)
      : !known && !contract;
  return withMerchant(billing, await setRestoreHold(tx, merchant.id, isSame ? null : "held"));
}
