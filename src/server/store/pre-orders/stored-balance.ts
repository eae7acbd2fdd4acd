import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import { type BalanceStep, balanceStatusAfter } from "@/domain/store-billing/balance-lifecycle";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { OrderBalance } from "@/server/platform/generated/client";

export const balanceIdInput = z.object({ id: z.uuid("This balance does not exist.") });

export const loadBalance = async (db: Tx, id: string): Promise<OrderBalance> =>
  orNotFound(await db.orderBalance.findUnique({ where: { id } }), "balance");

const STEP_OUTCOMES: Partial<Record<BalanceStep, string>> = {
  succeed: "is collected",
  fail: "could not be collected",
  find_paid: "was paid another way",
  cancel: "is no longer due",
};

export async function advanceBalance(
  tx: Tx,
  ctx: Context,
  balance: OrderBalance,
  step: BalanceStep,
  problem: string | null = null,
): Promise<OrderBalance> {
  const { id, merchantId, orderName } = balance;
  const status = balanceStatusAfter(balance.status, step);
  if (!status) return balance;
  const summary = `The balance of order ${orderName}, ${formatMoney(amountOf(balance))}, ${STEP_OUTCOMES[step]}${problem ? `. ${problem}` : ""}`;
  await audit(tx, ctx, {
    kind: `pre_order.${status}`,
    summary,
    merchantId,
    subjectId: id,
    succeeded: step !== "fail",
  });
  return tx.orderBalance.update({ where: { id }, data: { status, problem } });
}
