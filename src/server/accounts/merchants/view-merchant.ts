import { agreementAt } from "@/domain/merchants/agreement";
import { type MerchantStatus, merchantStatus } from "@/domain/merchants/merchant";
import type { Services } from "@/server/platform/context";
import { loadMerchant, type MerchantWithTerms, type StoredAgreement } from "./load-merchant";

export interface MerchantView extends MerchantWithTerms {
  status: MerchantStatus;
  /** The agreement in force now or, if billing has not started yet, the agreement that it will start with. */
  agreement: StoredAgreement | null;
  upcoming: StoredAgreement[];
  hasStoreBilling: boolean;
}

export async function getMerchant({ db, clock }: Services, id: string): Promise<MerchantView> {
  const now = clock.now();
  const merchant = await loadMerchant(db, id);
  const { agreements, billingStartsAt } = merchant;
  const moment = billingStartsAt && billingStartsAt > now ? billingStartsAt : now;
  return {
    ...merchant,
    status: merchantStatus(merchant, now),
    hasStoreBilling: (await db.storeBilling.count({ where: { merchantId: id, isOn: true } })) > 0,
    agreement: agreementAt(agreements, moment) ?? null,
    upcoming: agreements.filter(
      (each) => each.effectiveFrom > moment && agreementAt(agreements, each.effectiveFrom) === each,
    ),
  };
}
