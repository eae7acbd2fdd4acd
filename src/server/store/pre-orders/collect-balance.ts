import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { refuseOnFault } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import { requireStore, storeAdmin } from "@/server/store/access";
import { balanceIdInput, loadBalance } from "./stored-balance";
import { syncAndCollectBalance, whyNotCollected } from "./sync-balance";

/**
 * A request to collect a balance. `attempts` is the number of attempts that the person saw, so that a second
 * click cannot charge the shopper again.
 */
export const collectBalanceInput = balanceIdInput.extend({ attempts: z.number().int() });

/** Collects a balance at a person's request. Does nothing if another attempt was made since they looked. */
export async function collectBalanceNow(
  ctx: Context,
  { id, attempts }: z.infer<typeof collectBalanceInput>,
): Promise<void> {
  const balance = await loadBalance(ctx.db, id);
  if (balance.attempts !== attempts) return;
  const obstacle = whyNotCollected(await requireStore(ctx.db, balance.merchantId), balance, ctx.clock.now());
  if (obstacle) throw new Refusal("conflict", obstacle);
  await storeAdmin(ctx, balance.merchantId, "preOrders");
  await syncAndCollectBalance(ctx, id, attempts).catch(refuseOnFault);
}
