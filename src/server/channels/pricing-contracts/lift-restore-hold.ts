import type { AppPricingContract } from "@/domain/app-pricing/contract";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { type Billing, setRestoreHold, withMerchant } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { isSameContract } from "./subscription-for-contract";

/**
 * Decides, at the first sync after a restore, whether the merchant may be charged again. The hold is lifted
 * if their App Pricing contract and cycle are the same as in the backup, or if they have none in either.
 * Otherwise the merchant stays held, because the new meters cannot show what was reported since the backup.
 */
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
