import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { amountProblem } from "@/domain/money";
import { noonOf } from "@/domain/store-billing/fields";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import { addDays } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { syncAndPerform } from "@/server/channels/sync";
import { refuseOnFault, requireScopes } from "@/server/gateway/clients";
import { refuseWhileUnsettled } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import { sha256 } from "@/server/platform/keys";
import { storeAdmin } from "@/server/store/access";
import { ORDER_VISIBILITY_DAYS } from "@/shopify/admin/orders";
import { createSellingPlanOperation } from "./operations";

export const sellingPlanRequest = merchantIdInput.extend({
  key: idempotencyKeyField,
  plan: sellingPlanSchema,
});

/**
 * Creates a selling plan at Shopify, once for each idempotency key. Returns the code of the plan's group,
 * which identifies the plan in the list of selling plans.
 */
export async function makeSellingPlan(
  ctx: Context,
  { merchantId, key, plan }: z.infer<typeof sellingPlanRequest>,
): Promise<{ code: string }> {
  const code = `tallyhouse-${sha256(`${merchantId} ${key}`).slice(0, 10)}`;
  await syncAndPerform(
    ctx,
    { merchantId, key, request: ["selling plan", plan] },
    {
      async before() {
        const past = (["delivery", "balance"] as const).find(
          (policy) => plan[policy].on && noonOf(plan[policy].on) <= ctx.clock.now(),
        );
        if (past) throw new Refusal("invalid", "Choose a day that is still to come.", `${past}.on`);
        const admin = await storeAdmin(ctx, merchantId, "preOrders");
        const { balance, checkout, pricing } = plan;
        const dueAt = balance.on ? noonOf(balance.on) : addDays(ctx.clock.now(), balance.days ?? 0);
        if (dueAt >= addDays(ctx.clock.now(), ORDER_VISIBILITY_DAYS))
          await requireScopes(admin, ["read_all_orders"]).catch(refuseOnFault);
        const { currency } = await ctx.db.install.findUniqueOrThrow({ where: { merchantId } });
        for (const [field, part] of Object.entries({ checkout, pricing })) {
          const problem =
            currency && part && part.type !== "percentage" && amountProblem(part.value, currency);
          if (problem) throw new Refusal("invalid", problem, `${field}.value`);
        }
      },
      async draft(tx) {
        await refuseWhileUnsettled(tx, merchantId, createSellingPlanOperation.name);
        return {
          kind: createSellingPlanOperation,
          input: { merchantId, plan, code },
          summary: `New selling plan ${plan.name}`,
        };
      },
    },
  );
  return { code };
}
