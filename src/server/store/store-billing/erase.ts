import { discardDeliveries } from "@/server/accounts/outbox";
import { dismissOperations } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";
import type { Keys } from "@/server/platform/keys";
import { anonymiseContracts, eraseContracts } from "@/server/store/contracts";
import { erasePreOrders, markBalancesErased } from "@/server/store/pre-orders";
import type { Shopper } from "@/shopify/webhooks/events";

/** Removes a shopper's details from their contracts and pre-orders, and deletes the e-mails to them. */
export async function eraseShopperFromStore(
  tx: Tx,
  keys: Keys,
  merchantId: string,
  shopper: Shopper,
): Promise<void> {
  const { customerEmail, orderIds } = shopper;
  const addresses = await anonymiseContracts(tx, keys, merchantId, shopper);
  if (customerEmail) addresses.push(customerEmail, customerEmail.toLowerCase());
  await discardDeliveries(tx, { merchantId, subject: { in: addresses } });
  await markBalancesErased(tx, merchantId, orderIds);
}

/** Deletes all of a shop's store billing, and closes its unfinished operations. */
export async function eraseStore(tx: Tx, merchantId: string): Promise<void> {
  await dismissOperations(tx, {
    merchantId,
    OR: [{ kind: { startsWith: "contract." } }, { kind: { startsWith: "pre_order." } }],
    status: { not: "succeeded" },
  });
  await discardDeliveries(tx, { merchantId });
  await eraseContracts(tx, merchantId);
  await erasePreOrders(tx, merchantId);
  await tx.storeBilling.deleteMany({ where: { merchantId } });
}
