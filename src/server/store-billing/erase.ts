import { erasedImportId, forgetDrafts, NO_CUSTOMER } from "@/server/contracts/stored-contract";
import type { Tx } from "@/server/platform/db";
import type { Keys } from "@/server/platform/keys";
import type { Shopper } from "@/shopify/webhooks/events";

/** Their contracts go on at Shopify, so the rows stay, with nothing that leads to them. */
export async function eraseShopperFromStore(
  tx: Tx,
  keys: Keys,
  merchantId: string,
  { customerId, customerEmail, orderIds }: Shopper,
): Promise<void> {
  const where = {
    merchantId,
    OR: [
      ...(customerId ? [{ customerId }] : []),
      ...(customerEmail ? [{ customerEmail: customerEmail.toLowerCase() }] : []),
    ],
  };
  const contracts = await tx.storeContract.findMany({ where });
  const addresses = [
    customerEmail,
    customerEmail?.toLowerCase(),
    ...contracts.map((contract) => contract.customerEmail),
  ];
  await tx.delivery.deleteMany({
    where: { merchantId, subject: { in: addresses.flatMap((address) => address ?? []) } },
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
  await tx.orderBalance.updateMany({
    where: { merchantId, orderId: { in: orderIds } },
    data: { isErased: true },
  });
  await forgetDrafts(tx, merchantId);
}

export async function eraseStore(tx: Tx, merchantId: string): Promise<void> {
  const where = { merchantId };
  const open = {
    ...where,
    OR: [{ kind: { startsWith: "contract." } }, { kind: { startsWith: "pre_order." } }],
    status: { not: "succeeded" as const },
  };
  await tx.operation.updateMany({ where: open, data: { status: "dismissed", dueAt: null } });
  await forgetDrafts(tx, merchantId);
  await tx.delivery.deleteMany({ where });
  await tx.storeContract.deleteMany({ where });
  await tx.orderBalance.deleteMany({ where });
  await tx.sellingPlan.deleteMany({ where });
  await tx.storeBilling.deleteMany({ where });
}
