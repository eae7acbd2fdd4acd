import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField, optionalText } from "@/domain/fields";
import { whyContractStepRefused } from "@/domain/store-billing/contract";
import { refuseOnFault } from "@/server/gateway/clients";
import { type OperationDraft, performOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import { storeAdmin } from "@/server/store/access";
import type { Admin } from "@/shopify/admin/client";
import { readPaymentMethods } from "@/shopify/admin/contract-queries";
import { resyncContract } from "./create-contract";
import { changeContractStatusOperation, skipCycleOperation } from "./operations";
import { contractIdInput, describeContractStep, loadContract, type StoredContract } from "./stored-contract";
import { syncContract } from "./sync-contract";

export const contractChange = contractIdInput.extend({
  key: idempotencyKeyField,
  step: z.enum(["pause", "resume", "cancel", "skip"]),
  /** The cycle to skip, as the caller saw it. Defaults to the next cycle. */
  cycle: z.number().int().optional(),
  reason: optionalText(500).default(""),
});

/** Returns the customer's first payment method if the contract has none, and otherwise undefined. */
async function methodToAttach(
  admin: Admin,
  { hasPaymentMethod, customerId }: StoredContract,
): Promise<string | undefined> {
  if (hasPaymentMethod) return undefined;
  const [first] = (customerId && (await readPaymentMethods(admin, customerId).catch(refuseOnFault))) || [];
  if (!first) throw new Refusal("conflict", "The customer must add a payment method first.");
  return first;
}

/** Pauses, resumes or cancels a contract at Shopify, or skips its next cycle. */
export async function changeContract(
  ctx: Context,
  { id, key, step, cycle: seen, reason }: z.infer<typeof contractChange>,
): Promise<StoredContract> {
  const { merchantId, shopifyId } = await loadContract(ctx.db, id);
  let paymentMethodId: string | undefined;
  await performOperation<unknown>(
    ctx,
    { merchantId, key, request: ["contract", id, step, seen] },
    {
      async before() {
        const admin = await storeAdmin(ctx, merchantId, "contracts");
        // Only sync the contract. Taking its next step could bill the very cycle that is to be skipped.
        await syncContract(ctx, merchantId, shopifyId).catch(refuseOnFault);
        if (step === "resume") paymentMethodId = await methodToAttach(admin, await loadContract(ctx.db, id));
      },
      async draft(tx): Promise<OperationDraft<unknown>> {
        const contract = await loadContract(tx, id);
        const obstacle = whyContractStepRefused(contract, step);
        if (obstacle) throw new Refusal("conflict", obstacle);
        if (step !== "skip")
          return {
            kind: changeContractStatusOperation,
            input: { shopifyId, step, paymentMethodId },
            subjectId: id,
            reason,
            summary: describeContractStep(contract, step),
          };
        const cycle = contract.nextCycle;
        const isTaken = await tx.billingAttempt.count({
          where: { contractId: id, cycle: cycle ?? 0, status: { not: "failed" } },
        });
        if (isTaken || (seen ?? cycle) !== cycle)
          throw new Refusal(
            "conflict",
            `Cycle ${seen ?? cycle} is no longer the next to be billed. Reload the contract to see its next cycle.`,
          );
        return {
          kind: skipCycleOperation,
          input: { shopifyId, cycle },
          subjectId: id,
          reason,
          summary: `Skip of cycle ${cycle} of contract ${shopifyId}`,
        };
      },
    },
  );
  return resyncContract(ctx, id);
}
