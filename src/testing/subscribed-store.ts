import { randomUUID } from "node:crypto";
import { followUpOperationsJob } from "@/server/gateway/operations/jobs";
import { storeSweepJob } from "@/server/store/store-billing/sweep-stores";
import { mailServer } from "./mail-server";
import { createShopifyWorld } from "./shopify-world";
import { A_CONTRACT } from "./store-examples";

/** A shop whose shoppers Tallyhouse bills, from 1 March 2026. */
export async function subscribedStore(settings = {}) {
  const world = await createShopifyWorld();
  const { api, services } = world;
  const mails = await mailServer(world);
  const shop = await world.install();
  const { merchantId } = shop;
  await world.db.merchant.updateMany({ data: { email: "owner@store.example" } });
  await api.storeBilling.save({ merchantId, isOn: true, biller: "tallyhouse", ...settings });
  await world.settle();

  const store = {
    ...shop,
    /** 25.00 a month from 2 March, for shopper 1. */
    contract: (more = {}, key = randomUUID()) =>
      api.contracts.create({ merchantId, key, contract: { ...A_CONTRACT, ...more } }),
    change: ({ id }, step, more = {}) => api.contracts.change({ id, step, key: randomUUID(), ...more }),
    card: (card, shopper = 1) => shop.play("card", { shopper, card }),
    /** Moves to 13:00 on each day, and lets the sweeps, the bank and the webhooks finish. */
    async days(...days) {
      for (const day of days) {
        world.advanceTo(day.includes("T") ? day : `${day}T13:00:00Z`);
        for (let round = 0; round < 3; round++) {
          for (const job of [followUpOperationsJob, storeSweepJob]) await job.execute(services, {}, 1);
          await world.runJobs();
          await world.settle();
        }
      }
    },
    /** The first contract's attempts, as Shopify holds them. */
    attempts: async () =>
      (await shop.atShopify()).store.contracts[0].attempts.map(
        ({ cycle, state, createdAt }) =>
          `${new Date(createdAt).toISOString().slice(5, 10)} cycle ${cycle} ${state}`,
      ),
    letters: () =>
      mails.map(
        ([to, source]) => `${to}: ${/^Subject: (.*)$/m.exec(source.replaceAll("\r\n ", " "))[1].trim()}`,
      ),
  };
  return { world, api, store, mails };
}
