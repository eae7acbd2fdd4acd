// Writes a merchant's agreements. Call each function under the merchant's lock.

import { describeOffer } from "@/domain/subscriptions/offer";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type StoredAgreement, withParsedTerms } from "./load-merchant";

export async function addAgreement(
  tx: Tx,
  data: Prisma.AgreementUncheckedCreateInput,
): Promise<StoredAgreement> {
  return withParsedTerms(await tx.agreement.create({ data }));
}

export async function endAgreement(tx: Tx, id: number, endsAt: Date | null): Promise<StoredAgreement> {
  return withParsedTerms(await tx.agreement.update({ where: { id }, data: { endsAt } }));
}

type AgreedTerms = Omit<
  Prisma.AgreementUncheckedUpdateInput,
  "id" | "merchantId" | "subscriptionId" | "effectiveFrom" | "endsAt"
>;

/** Changes the terms of a running agreement in place, as a higher cap or a longer trial does. */
export async function amendAgreement(tx: Tx, id: number, terms: AgreedTerms): Promise<StoredAgreement> {
  return withParsedTerms(await tx.agreement.update({ where: { id }, data: terms }));
}

/** Moves the agreements that begin at `from` back to the earlier time `to`. */
export async function backdateAgreements(tx: Tx, merchantId: string, from: Date, to: Date): Promise<void> {
  await tx.agreement.updateMany({ where: { merchantId, effectiveFrom: from }, data: { effectiveFrom: to } });
}

/** Deletes agreements that were scheduled and will now never begin. */
export async function dropAgreements(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  agreements: readonly Pick<StoredAgreement, "id" | "planName">[],
): Promise<void> {
  for (const { id, planName } of agreements) {
    await tx.agreement.delete({ where: { id } });
    await audit(tx, ctx, {
      kind: "terms.dropped",
      summary: `${planName} will no longer take over`,
      merchantId,
    });
  }
}

/** Lists an agreement's terms in words, for the audit log and for screens. */
export function describeAgreement({
  planName: name,
  terms,
  discount = null,
  test = false,
  addOns,
}: Omit<StoredAgreement, "id" | "subscriptionId" | "effectiveFrom">) {
  return describeOffer({ name, terms, discount, test, addOns });
}
