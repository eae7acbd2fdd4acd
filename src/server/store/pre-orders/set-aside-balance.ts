import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import { amountOf, formatMoney } from "@/domain/money";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { balanceIdInput, loadBalance } from "./stored-balance";

export const setAsideBalanceInput = balanceIdInput.extend({ reason: reasonField });

/** Takes a failed balance out of the inbox. The balance is still owed and synced, and can be collected. */
export async function setAsideBalance(
  ctx: Context,
  { id, reason }: z.infer<typeof setAsideBalanceInput>,
): Promise<void> {
  const { merchantId } = await loadBalance(ctx.db, id);
  await ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    const balance = await loadBalance(tx, id);
    if (balance.status !== "failed") throw new Refusal("conflict", "Only a failed balance can be set aside.");
    if (balance.isSetAside) return;
    await tx.orderBalance.update({ where: { id }, data: { isSetAside: true } });
    await audit(tx, ctx, {
      kind: "pre_order.set_aside",
      summary: `Left the balance of order ${balance.orderName}, ${formatMoney(amountOf(balance))}, to the merchant`,
      merchantId,
      subjectId: id,
      reason,
    });
  });
}
