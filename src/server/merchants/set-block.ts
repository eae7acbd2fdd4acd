import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Block, Merchant } from "@/server/platform/generated/client";

/** Call it under the merchant's lock. It keeps when each freeze began and ended, for the reports. */
export async function setBlock(
  tx: Tx,
  { clock }: Context,
  { id: merchantId, block: was }: Merchant,
  block: Block | null,
): Promise<void> {
  if (block === was) return;
  await tx.merchant.update({ where: { id: merchantId }, data: { block } });
  if (was === "frozen")
    await tx.freeze.updateMany({ where: { merchantId, end: null }, data: { end: clock.now() } });
  if (block === "frozen") await tx.freeze.create({ data: { merchantId, start: clock.now() } });
}
