import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { amountProblem, formatMoney, parseMoney } from "@/domain/money";
import { capRaiseSchema } from "@/domain/subscriptions/offer";
import { merchantIdInput } from "@/server/accounts/merchants";
import { raiseCapOperation } from "@/server/channels/subscriptions";
import { syncAndPerform } from "@/server/channels/sync";
import type { Context } from "@/server/platform/context";
import { requireContinuingSubscription } from "./cancel-subscription";

export const raiseCapInput = capRaiseSchema.extend({ ...merchantIdInput.shape, key: idempotencyKeyField });

/**
 * Asks Shopify for a higher cap, and returns the approval link. The cap changes only once the merchant
 * approves.
 */
export async function raiseCap(
  ctx: Context,
  { merchantId, key, amount }: z.infer<typeof raiseCapInput>,
): Promise<{ confirmationUrl: string | null }> {
  const { confirmationUrl } = await syncAndPerform(
    ctx,
    { merchantId, key, request: ["cap", amount] },
    {
      async draft(_tx, billing) {
        const {
          id,
          usageLineItemId: lineItemId,
          terms: { cap, currency },
        } = requireContinuingSubscription(billing);
        if (!cap || !lineItemId)
          throw new Refusal("conflict", "This subscription has no cap. Offer a plan with one.");
        const problem = amountProblem(amount, currency);
        if (problem) throw new Refusal("invalid", problem, "amount");
        const [current, wanted] = [parseMoney(cap.amount, currency), parseMoney(amount, currency)];
        if (wanted.minor <= current.minor)
          throw new Refusal(
            "invalid",
            `Shopify only raises a cap, and it is ${formatMoney(current)} now. Enter a higher amount.`,
            "amount",
          );
        return {
          kind: raiseCapOperation,
          input: { lineItemId, amount, currency },
          subjectId: id,
          summary: `Request to raise the cap from ${formatMoney(current)} to ${formatMoney(wanted)}`,
        };
      },
    },
  );
  return { confirmationUrl };
}
