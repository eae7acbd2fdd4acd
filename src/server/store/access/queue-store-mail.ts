import type { StoreMail } from "@/domain/store-billing/mails";
import { canMail, queueDelivery } from "@/server/accounts/outbox";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";

/**
 * Queues an e-mail to a shopper or to the merchant. Returns false, and queues nothing, if the recipient has
 * no address or no mail server is configured.
 */
export async function queueStoreMail(
  tx: Tx,
  ctx: Context,
  merchant: Merchant,
  shopperEmail: string | null,
  { to, subject, text }: StoreMail,
): Promise<boolean> {
  const address = to === "shopper" ? shopperEmail : merchant.email;
  if (!address || !canMail(ctx.config)) return false;
  await queueDelivery(tx, ctx, {
    merchantId: merchant.id,
    channel: "email",
    subject: address,
    event: subject,
    body: text,
  });
  return true;
}
