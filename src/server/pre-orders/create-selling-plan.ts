import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { keyField } from "@/domain/fields";
import { noonOf } from "@/domain/store-billing/fields";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { perform, refuseWhileUnsettled } from "@/server/operations/perform";
import type { Context } from "@/server/platform/context";
import { sha256 } from "@/server/platform/keys";
import { storeAdmin } from "@/server/store-billing/stored-settings";
import { createSellingPlan } from "./operations";

export const sellingPlanRequest = ofMerchant.extend({ key: keyField, plan: sellingPlanSchema });

/** The same key makes it once. Returns its group's code, by which the list shows it. */
export async function makeSellingPlan(
  ctx: Context,
  { merchantId, key, plan }: z.infer<typeof sellingPlanRequest>,
): Promise<{ code: string }> {
  const code = `tallyhouse-${sha256(`${merchantId} ${key}`).slice(0, 10)}`;
  await perform(
    ctx,
    { merchantId, key, request: ["selling plan", plan] },
    {
      async before() {
        const past = (["delivery", "balance"] as const).find(
          (policy) => plan[policy].on && noonOf(plan[policy].on) <= ctx.clock.now(),
        );
        if (past) throw new Refusal("invalid", "Choose a day that is still to come.", `${past}.on`);
        await storeAdmin(ctx, merchantId, "preOrders");
      },
      async draft(tx) {
        await refuseWhileUnsettled(tx, merchantId, createSellingPlan.name);
        return {
          kind: createSellingPlan,
          input: { merchantId, plan, code },
          summary: `New selling plan ${plan.name}`,
        };
      },
    },
  );
  return { code };
}
