// A world whose merchants install the app and subscribe at the sandbox, which it reaches over real HTTP.

import { createHmac, randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { toDecimal } from "@/domain/money";
import { controlOrganization } from "@/sandbox/controls";
import { handleAppApiRequest } from "@/server/api/v1/serve";
import { invoiceSweepJob } from "@/server/books/invoices/jobs";
import { partnerSyncJob } from "@/server/channels/partner/sync-partner";
import { checkPendingCreditsJob } from "@/server/channels/shopify-credits/jobs";
import { syncSweepJob } from "@/server/channels/sync/jobs";
import { adminFor } from "@/server/gateway/clients/admin-client";
import { followUpOperationsJob } from "@/server/gateway/operations/jobs";
import { receiveWebhook } from "@/server/gateway/webhook-inbox/receive-webhook";
import { playInstall, playShop } from "@/server/office/sandbox/play";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { createSubscription } from "@/shopify/admin/mutations";
import { at, growth } from "./examples";
import { createWorld } from "./world";

export const ANNUAL = { interval: "annual", cap: null, successFee: null };
/** 100 on trial, 1,000 included, then 0.10 each for 100 and 0.05 beyond. */
export const metered = (included = 1000, mode = "graduated") => ({
  allowances: [
    {
      meter: "generations",
      included,
      trialLimit: 100,
      overage: {
        mode,
        tiers: [
          { upTo: 100, unitPrice: "0.1" },
          { upTo: null, unitPrice: "0.05" },
        ],
      },
    },
  ],
});
export const linesOf = ({ lines }) => lines.map(({ kind, amount }) => `${kind} ${amount}`);
const PLAIN_OFFER = {
  planId: "",
  name: "Custom",
  discount: null,
  discountCode: "",
  test: false,
  replacement: "standard",
};
const offerOf = ({ terms, ...offer } = {}) => ({
  ...PLAIN_OFFER,
  ...offer,
  terms: { ...growth, trialDays: 0, ...terms },
});

export async function createShopifyWorld(now = "2026-03-01") {
  const world = await createWorld(now);
  const { api, services, sandbox, runJobs } = world;
  const ctx = { ...services, actor: SYSTEM_ACTOR };
  const { key: apiKey } = await api.settings.createApiKey({ name: "Test app" });
  // The years before the story are empty, and reading them is tested apart.
  await services.db.installation.updateMany({
    data: { transactionsThrough: at(now), eventsThrough: at(now) },
  });
  let shops = 0;

  /** Delivers the webhooks that are due, and runs their jobs. */
  async function settle() {
    await sandbox.tick();
    await runJobs();
  }

  async function app(method, path, body?, key = apiKey) {
    const sent = body ? Readable.from([Buffer.from(JSON.stringify(body))]) : null;
    const { status, json } = await handleAppApiRequest(services, {
      method,
      path: `/api/v1/${path}`,
      authorization: `Bearer ${key}`,
      body: sent,
    });
    return { http: status, ...JSON.parse(JSON.stringify(json)) };
  }

  function webhook(topic, shop, body, headers = {}) {
    const raw = Buffer.from(typeof body === "string" ? body : JSON.stringify(body));
    const signature = createHmac("sha256", services.shopify.clientSecret).update(raw).digest("base64");
    const signed = {
      "x-shopify-topic": topic,
      "x-shopify-shop-domain": shop,
      "x-shopify-webhook-id": randomUUID(),
      "x-shopify-hmac-sha256": signature,
    };
    return receiveWebhook(services, new Headers({ ...signed, ...headers }), raw);
  }

  function shopAt(domain, merchantId) {
    const shop = {
      ...world.shopOf(merchantId),
      domain,
      play: (action, more = {}) => playShop(services, domain, { action, ...more }),
      atShopify: () => playShop(services, domain),
      /** Amounts on the merchant's Shopify bill. */
      bill: async () => (await shop.atShopify()).bill.map(({ amount }) => amount),
      state: () => app("GET", `merchants/${domain}`),
      view: () => api.subscriptions.view({ merchantId }),
      sync: () => api.subscriptions.sync({ merchantId }),
      owed: async () => (await api.subscriptions.moneyAtStake({ merchantId })).owed.map(toDecimal),
      history: async (kind = "") =>
        (
          await world.db.auditEntry.findMany({
            where: { merchantId, kind: { startsWith: kind } },
            orderBy: { id: "asc" },
          })
        ).map(({ summary }) => summary),
      review: (offer?) => api.subscriptions.reviewOffer({ merchantId, offer: offerOf(offer) }),
      offer: (offer?, key = randomUUID()) =>
        api.subscriptions.offer({ merchantId, key, reason: "", offer: offerOf(offer) }),
      cancel: (prorate = false, key = randomUUID()) =>
        api.subscriptions.cancel({ merchantId, key, prorate, reason: "Asked" }),
      request: (body) => app("POST", `merchants/${domain}/subscription`, body),
      async approve(id?) {
        await shop.play("approve", { id });
        await settle();
      },
      async subscribe(offer?) {
        await shop.offer(offer);
        await shop.approve();
      },
      /** As the app would have, before Tallyhouse or beside it. */
      async subscribeElsewhere(offer?) {
        await createSubscription(
          await adminFor(services, merchantId),
          offerOf(offer),
          "https://app.example/billing",
        );
        await shop.play("approve");
      },
      reinstall: () => playInstall(ctx, domain),
      gate: (key, quantity = 1) =>
        app("POST", `merchants/${domain}/gate`, { key, meter: "generations", quantity }),
      use: (quantity, time, key = randomUUID()) =>
        app("POST", "usage", {
          events: [{ key, merchant: domain, meter: "generations", quantity, occurredAt: at(time) }],
        }),
      /** A paid, referred order by a customer of its own, as the app would send it. */
      order: (id, time, subtotal, more = {}) =>
        app("POST", `merchants/${domain}/orders`, {
          orders: [
            {
              id,
              customer: { id },
              placedAt: at(time),
              currency: "USD",
              subtotal,
              status: "paid",
              referred: true,
              ...more,
            },
          ],
        }),
      invoices: async () => (await api.invoices.list({ merchantId, status: "all" })).rows,
      /** The newest invoice, as its page shows it. */
      invoice: async () => api.invoices.get({ id: (await shop.invoices()).at(-1).id }),
      async approveInvoice(given?) {
        const invoice = given ?? (await shop.invoice());
        return (await world.as("finance").invoices.approve({ invoices: [invoice] }))[0];
      },
    };
    return shop;
  }

  return {
    ...world,
    ctx,
    app,
    webhook,
    settle,
    shopAt,
    organization: (change?) => controlOrganization({ ...sandbox, ...services.shopify }, change),
    plan: async (name, terms = {}) =>
      (await api.plans.create({ name, description: "", terms: { ...growth, trialDays: 0, ...terms } })).id,
    async install() {
      const domain = `shop-${++shops}.myshopify.com`;
      return shopAt(domain, await playInstall(ctx, domain));
    },
    /** As `passTo`, and then periods are closed and approved invoices collected. */
    async billTo(time) {
      await this.passTo(time);
      await invoiceSweepJob.execute(services, {}, 1);
      await settle();
    },
    /** Moves the clock, and lets the sandbox, the sweep, the follow-ups and the Partner sync catch up. */
    async passTo(time) {
      world.advanceTo(time);
      await sandbox.tick();
      for (const job of [syncSweepJob, followUpOperationsJob]) await job.execute(services, {}, 1);
      await settle();
      for (const job of [partnerSyncJob, checkPendingCreditsJob]) await job.execute(services, {}, 1);
    },
  };
}
