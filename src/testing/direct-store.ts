import { randomUUID } from "node:crypto";
import { expect } from "vitest";
import { isoDay } from "@/domain/time";
import { receivePaymentEvent } from "@/server/books/payments/receive-event";
import { signedHeaders } from "@/server/platform/signed-headers";
import { withCredits } from "./credited-shop";
import { createShopifyWorld } from "./shopify-world";

/** A WooCommerce store on 59.00 a month and 3.5%, whose trial ended on 31 January 2026. That first invoice is a draft. */
export async function directStore({ terms = {}, platform = "woocommerce" } = {}) {
  const world = await createShopifyWorld("2026-01-24");
  const { api } = world;
  const planId = await world.plan("Growth", { trialDays: 7, ...terms });
  const domain = "store.example";
  const details = { name: "Store", domain, platform, email: "pay@store.example", shopId: "" };
  const { id: merchantId } = await api.merchants.add({
    ...details,
    planId,
    startsOn: "2026-01-24",
    trialEndsOn: "",
  });
  const shop = withCredits(world, world.shopAt(domain, merchantId));
  const store = {
    ...shop,
    changeTerms: (startsOn, more) =>
      api.merchants.recordTerms({ merchantId, planId, startsOn, trialEndsOn: "", reason: "Asked", ...more }),
    /** Closes the periods up to a day, and approves the newest invoice. */
    async bill(day) {
      await world.billTo(day);
      expect((await shop.approveInvoice()).problem).toBeNull();
      return shop.invoice();
    },
    payment: async (reference = "INV-000001") =>
      api.payments.get(await world.db.payment.findUnique({ where: { reference } })),
    transfer: async (amount, more = {}) =>
      api.payments.recordTransfer({
        id: (await store.payment(more.reference)).id,
        key: randomUUID(),
        bankReference: randomUUID(),
        amount,
        receivedOn: isoDay(world.clock.now()),
        ...more,
      }),
  };
  await world.billTo("2026-01-31");
  return { world, store };
}

/** Expects a change to be held for a second person, and has finance approve it. */
export async function withSecondApprover(world, change) {
  await expect(change).rejects.toThrow("waits under Approvals");
  const [{ id }] = (await world.api.reductions.waiting({})).rows;
  await world.as("finance").reductions.approve({ id });
}

/** Delivers an event as a provider would, over the signed door. */
export function tell(
  { services, clock },
  event,
  secret = services.shopify.clientSecret,
  signedAt = clock.now(),
) {
  const body = JSON.stringify({
    id: randomUUID(),
    reference: "INV-000001",
    occurredAt: clock.now(),
    ...event,
  });
  return receivePaymentEvent(services, new Headers(signedHeaders(secret, body, signedAt)), Buffer.from(body));
}

export const paid = (amount, more = {}) => ({
  type: "received",
  transferId: randomUUID(),
  amount,
  currency: "USD",
  ...more,
});
