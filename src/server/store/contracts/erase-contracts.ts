import type { Tx } from "@/server/platform/db";
import type { Keys } from "@/server/platform/keys";
import type { Shopper } from "@/shopify/webhooks/events";
import { eraseContractDrafts, erasedImportId, NO_CUSTOMER } from "./stored-contract";

/**
 * Removes a shopper's details from their contracts, and returns the e-mail addresses that were removed. The
 * rows stay, because the contracts continue at Shopify.
 */
export async function anonymiseContracts(
  tx: Tx,
  keys: Keys,
  merchantId: string,
  { customerId, customerEmail }: Shopper,
): Promise<string[]> {
  const contracts = await tx.storeContract.findMany({
    where: {
      merchantId,
      OR: [
        ...(customerId ? [{ customerId }] : []),
        ...(customerEmail ? [{ customerEmail: customerEmail.toLowerCase() }] : []),
      ],
    },
  });
  for (const { id, importedId } of contracts)
    await tx.storeContract.update({
      where: { id },
      data: {
        ...NO_CUSTOMER,
        isErased: true,
        importedId: importedId && erasedImportId(keys, merchantId, importedId),
      },
    });
  await eraseContractDrafts(tx, merchantId);
  return contracts.flatMap((contract) => contract.customerEmail ?? []);
}

export async function eraseContracts(tx: Tx, merchantId: string): Promise<void> {
  await eraseContractDrafts(tx, merchantId);
  await tx.storeContract.deleteMany({ where: { merchantId } });
}
