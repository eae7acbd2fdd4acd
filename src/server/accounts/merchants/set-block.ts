import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Block, Merchant } from "@/server/platform/generated/client";

/**
 * Marks a shop as frozen or uninstalled, or clears the mark, and returns the updated merchant. The start and
 * end of each freeze are stored, because the reports need them. Call it under the merchant's lock.
 */
export async function setMerchantBlock(
  tx: Tx,
  { clock }: Context,
  merchant: Merchant,
  block: Block | null,
): Promise<Merchant> {
  const { id: merchantId, block: was } = merchant;
  if (block === was) return merchant;
  const changed = await tx.merchant.update({ where: { id: merchantId }, data: { block } });
  if (was === "frozen")
    await tx.freeze.updateMany({ where: { merchantId, end: null }, data: { end: clock.now() } });
  if (block === "frozen") await tx.freeze.create({ data: { merchantId, start: clock.now() } });
  return changed;
}
