import { z } from "zod";
import { found } from "@/domain/errors";
import type { Account } from "@/domain/invoices/account";
import { type MerchantStatus, merchantStatus } from "@/domain/merchant";
import { type Agreement, agreementAt } from "@/domain/plans/agreement";
import { termsSchema } from "@/domain/plans/terms";
import type { Services } from "@/server/platform/context";
import { lock, type Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";

export const ofMerchant = z.object({ merchantId: z.uuid("This merchant does not exist.") });

export interface StoredAgreement extends Agreement {
  id: number;
  planId: string | null;
}

export interface MerchantWithTerms extends Merchant {
  agreements: StoredAgreement[];
}

export async function loadMerchant(db: Tx, id: string): Promise<MerchantWithTerms> {
  const agreements = { orderBy: [{ effectiveFrom: "asc" as const }, { id: "asc" as const }] };
  const merchant = found(
    await db.merchant.findUnique({ where: { id }, include: { agreements } }),
    "merchant",
  );
  return {
    ...merchant,
    agreements: merchant.agreements.map((each) => ({ ...each, terms: termsSchema.parse(each.terms) })),
  };
}

/** Loads a merchant whose details and terms nobody else can change until the transaction ends. */
export async function lockMerchant(tx: Tx, id: string): Promise<MerchantWithTerms> {
  await lock(tx, `merchant ${id}`);
  return loadMerchant(tx, id);
}

/** Null for a merchant who has never had a plan. */
export function accountOf({
  billingStartsAt,
  trialEndsAt,
  agreements: [first, ...rest],
}: MerchantWithTerms): Account | null {
  if (!billingStartsAt || !trialEndsAt || !first) return null;
  return { calendar: { billingStartsAt, trialEndsAt, cycle: "thirty_days" }, agreements: [first, ...rest] };
}

export interface MerchantView extends MerchantWithTerms {
  status: MerchantStatus;
  /** In force now or, before billing starts, the one that will be. */
  agreement: StoredAgreement | null;
  upcoming: StoredAgreement[];
}

export async function getMerchant({ db, clock }: Services, id: string): Promise<MerchantView> {
  const now = clock.now();
  const merchant = await loadMerchant(db, id);
  const { agreements, billingStartsAt } = merchant;
  const moment = billingStartsAt && billingStartsAt > now ? billingStartsAt : now;
  return {
    ...merchant,
    status: merchantStatus(merchant, now),
    agreement: agreementAt(agreements, moment) ?? null,
    upcoming: agreements.filter(
      (each) => each.effectiveFrom > moment && agreementAt(agreements, each.effectiveFrom) === each,
    ),
  };
}
