import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { merchantDetailsSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";
import { lockMerchant, merchantIdInput } from "./load-merchant";

export const merchantUpdate = merchantDetailsSchema.extend(merchantIdInput.shape);

const describeDetails = ({ name, email, shopId }: Merchant): LabelledValues => ({
  Name: name,

  // The audit log cannot be erased when a shop asks for erasure, so it gets only enough of the address to
  // recognise it.
  "E-mail": email?.replace(/^(.)[^@]*/, "$1…") ?? "None",
  "Shop id": shopId ?? "None",
});

/**
 * Refuses a domain or shop id that another merchant has. The value stays locked until the transaction ends.
 */
export async function requireUniqueMerchantField(
  tx: Tx,
  field: "domain" | "shopId",
  value: string,
  ownId?: string,
): Promise<void> {
  if (value === "") return;
  await lock(tx, `merchant ${field} ${value}`);
  const other = await tx.merchant.findFirst({ where: { [field]: value, id: { not: ownId } } });
  if (other) throw new Refusal("conflict", `This belongs to ${other.name} already.`, field);
}

/**
 * Changes a merchant's name, e-mail address or shop id, and writes an audit entry. An omitted detail is kept,
 * and a blank e-mail address or shop id is cleared. Call it under the merchant's lock.
 */
export async function changeMerchantDetails(
  tx: Tx,
  ctx: Context,
  before: Merchant,
  details: Partial<z.infer<typeof merchantDetailsSchema>>,
): Promise<Merchant> {
  const { name = before.name, email = before.email, shopId = before.shopId } = details;
  const data = { name, email: email || null, shopId: shopId || null };
  if (data.name === before.name && data.email === before.email && data.shopId === before.shopId)
    return before;
  if (data.shopId && isBilledDirectly(before))
    throw new Refusal(
      "invalid",
      "Only a merchant on Shopify has a shop id. Leave this field empty.",
      "shopId",
    );
  await requireUniqueMerchantField(tx, "shopId", data.shopId ?? "", before.id);
  const after = await tx.merchant.update({ where: { id: before.id }, data });
  await audit(tx, ctx, {
    kind: "merchant.edited",
    summary: "Changed the details",
    merchantId: before.id,
    ...changedValues(describeDetails(before), describeDetails(after)),
  });
  return after;
}

export async function updateMerchant(
  ctx: Context,
  { merchantId, ...details }: z.infer<typeof merchantUpdate>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) =>
    changeMerchantDetails(tx, ctx, await lockMerchant(tx, merchantId), details),
  );
}
