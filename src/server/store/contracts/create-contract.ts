import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { type NewContract, newContractSchema } from "@/domain/store-billing/contract";
import { noonOf } from "@/domain/store-billing/fields";
import { isoDay, later, MINUTE_MS } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { syncAndPerform } from "@/server/channels/sync";
import { refuseOnFault } from "@/server/gateway/clients";
import { refuseWhileUnsettled } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import { keyedHash } from "@/server/platform/keys";
import { storeAdmin } from "@/server/store/access";
import type { Admin } from "@/shopify/admin/client";
import { readPaymentMethods } from "@/shopify/admin/contract-queries";
import { ignoreShopifyFault } from "@/shopify/errors";
import { syncAndBillContract } from "./bill-contract";
import { createContractOperation } from "./operations";
import { erasedImportId, loadContract, type StoredContract } from "./stored-contract";

export const contractRequest = merchantIdInput.extend({
  key: idempotencyKeyField,
  contract: newContractSchema,
});

/**
 * Returns the id of the payment method that the request names, or else the customer's first. Returns "" if
 * the contract is to have no payment method.
 */
async function paymentMethodFor(
  admin: Admin,
  { customerId, paymentMethodId, withoutPaymentMethod }: NewContract,
): Promise<string> {
  const saved = await readPaymentMethods(admin, customerId).catch(refuseOnFault);
  if (!saved) throw new Refusal("invalid", "The shop has no such customer.", "customerId");
  if (!paymentMethodId) return withoutPaymentMethod ? "" : (saved[0] ?? "");
  const named = saved.find((id) => id === paymentMethodId || id.endsWith(`/${paymentMethodId}`));
  if (!named) throw new Refusal("invalid", "The customer has no such payment method.", "paymentMethodId");
  return named;
}

/**
 * Returns the fields of a row that stands in for a new contract until its first sync. No list shows the row.
 */
function placeholderFields(
  { currency, firstBillingOn, billing: { interval, count } }: NewContract,
  now: Date,
) {
  return {
    ...{
      status: "creating" as const,
      firstBillingAt: noonOf(firstBillingOn),
      currency,
      amount: 0n,
      lines: [],
      hasPaymentMethod: false,
      isPrepaid: false,
      createdAt: now,
      updatedAt: now,
    },
    billingInterval: interval,
    billingCount: count,
    deliveryInterval: interval,
    deliveryCount: count,
  };
}

/** Creates a shopper's contract at Shopify. Repeating the idempotency key returns the same contract. */
export async function createStoreContract(
  ctx: Context,
  { merchantId, key, contract }: z.infer<typeof contractRequest>,
): Promise<StoredContract> {
  let paymentMethodId = "";
  // The hash is keyed, because a plain hash would let someone guess the shopper's address.
  const request = ["contract", keyedHash(ctx.keys.customers, JSON.stringify(contract))];
  const { subjectId } = await syncAndPerform(
    ctx,
    { merchantId, key, request },
    {
      async before() {
        if (contract.firstBillingOn < isoDay(ctx.clock.now()))
          throw new Refusal("invalid", "Choose today or later.", "firstBillingOn");
        paymentMethodId = await paymentMethodFor(await storeAdmin(ctx, merchantId, "contracts"), contract);
      },
      async draft(tx) {
        const now = ctx.clock.now();
        await refuseWhileUnsettled(tx, merchantId, createContractOperation.name, ["unknown"]);
        const { importedId } = contract;
        const spellings = [importedId, erasedImportId(ctx.keys, merchantId, importedId)];
        if (
          importedId &&
          (await tx.storeContract.count({ where: { merchantId, importedId: { in: spellings } } }))
        )
          throw new Refusal("conflict", "A contract with this id has been imported already.", "importedId");
        const { id } = await tx.storeContract.create({
          data: { merchantId, importedId: importedId || null, ...placeholderFields(contract, now) },
        });
        const nextBillingDate = later(
          noonOf(contract.firstBillingOn),
          new Date(now.getTime() + MINUTE_MS),
        ).toISOString();
        return {
          kind: createContractOperation,
          input: { contract: { ...contract, paymentMethodId }, ourId: id, nextBillingDate },
          subjectId: id,
          summary: "New contract for a shopper",
        };
      },
    },
  );
  return resyncContract(ctx, subjectId ?? "");
}

/**
 * Syncs a contract after a write to Shopify, takes its next step, and returns the contract. If Shopify cannot
 * be reached now, the sweep syncs the contract later.
 */
export async function resyncContract(ctx: Context, id: string): Promise<StoredContract> {
  const { merchantId, shopifyId } = await loadContract(ctx.db, id);
  await ignoreShopifyFault(syncAndBillContract(ctx, merchantId, shopifyId));
  return loadContract(ctx.db, id);
}
