// The contract that every billing channel must meet. A new channel adds its scenario to SCENARIOS.

import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { parseMoney } from "@/domain/money";
import { loadBilling } from "@/server/accounts/merchants/load-billing";
import { PORTS } from "@/server/api/ports";
import { appRouter } from "@/server/api/root";
import { directChannel } from "@/server/channels/direct/channel";
import { closedPeriod } from "@/testing/billed-shop";
import { refusal, withCredits } from "@/testing/credited-shop";
import { directStore } from "@/testing/direct-store";
import { onAppPricing } from "@/testing/priced-shop";
import { channelOf } from "./billing-channel";

/**
 * Each scenario ends with a draft that holds a success fee of 35.00. `total` is what the channel must collect for it.
 * `pay` does the merchant's part. `taken` and `givenBack` list the amounts that really moved, as the sandbox, the bank
 * transfers or the merchant's balance show them.
 */
const SCENARIOS = {
  async "Billing API"() {
    const { world, shop } = await closedPeriod();
    const credited = withCredits(world, shop);
    return {
      world,
      shop: credited,
      total: 35,
      pay: async () => {},
      taken: async () => (await shop.bill()).map(Number).filter((amount) => amount > 0 && amount !== 59),
      givenBack: async () => (await credited.credits()).map(Number),
    };
  },

  async "App Pricing"() {
    const { world, shop, meters } = await onAppPricing();
    world.advanceTo("2026-03-20");
    await shop.order("1", "2026-03-10", "1000");
    await world.billTo("2026-03-31");
    return {
      world,
      shop,
      total: 35,
      pay: async () => {},
      taken: async () => Object.values(await meters()).map(Number),
      givenBack: async () => (await shop.credits()).map(Number),
    };
  },

  async "Direct billing"() {
    const { world, store } = await directStore();
    await store.approveInvoice();
    await store.transfer("59");
    world.advanceTo("2026-02-20");
    await store.order("1", "2026-02-10", "1000");
    await world.billTo("2026-02-28");
    const reference = "INV-000002";
    return {
      world,
      shop: store,
      total: 94,
      pay: () => store.transfer("94", { reference }),
      taken: async () =>
        (await world.db.paymentEvent.findMany({ where: { reference } })).map(
          ({ amount }) => Number(amount) / 100,
        ),
      givenBack: async () =>
        (await world.api.subscriptions.moneyAtStake({ merchantId: store.merchantId })).creditBalances.map(
          ({ minor }) => Number(minor) / 100,
        ),
    };
  },
};

const anHourLater = (world) => world.billTo(new Date(world.clock.now().getTime() + 3_600_000).toISOString());

async function collect({ world, shop, pay }) {
  await shop.approveInvoice();
  await pay();
  await anHourLater(world);
  return shop.invoice();
}

describe.each(PORTS.channels)("$name", (channel) => {
  const open = () => SCENARIOS[channel.name]();

  test("serves its merchant, and plans no charge above what is owed or from headroom that it could not read", async () => {
    const { world, shop } = await open();
    const unread = await channel.readHeadroom(world.ctx, shop.merchantId);
    const billing = await loadBilling(world.db, shop.merchantId);
    expect(channelOf(world.services, billing.merchant)).toBe(channel);
    expect(channel.isHeadroomKnown(billing)).toBe(unread === null);
    for (const amount of ["0.01", "35", "99999"]) {
      const owed = parseMoney(amount, "USD");
      const { price } = channel.planCollection(billing, owed, world.clock.now());
      expect(price === undefined || (unread === null && price.minor > 0n && price.minor <= owed.minor)).toBe(
        true,
      );
    }
  });

  test("collects an approved invoice once, in full, however often it is asked", async () => {
    const scenario = await open();
    const { world, shop, total, taken } = scenario;
    expect(await taken()).toEqual([]);
    const { id } = await collect(scenario);
    await anHourLater(world);
    await expect(world.as("finance").invoices.collect({ id })).rejects.toThrow(
      "Nothing of this invoice is left",
    );
    expect(await shop.invoice()).toMatchObject({ status: "collected", collected: BigInt(total * 100) });
    expect(await taken()).toEqual([total]);
  });

  test("tells the merchant how to pay, and collects nothing of an invoice that was voided in time", async () => {
    const { world, shop, total, taken } = await open();
    await shop.approveInvoice();
    const invoice = await shop.invoice();
    expect(channel.howToPay(invoice, await world.api.invoices.settings()).join(" ")).toContain(
      `${total}.00 USD`,
    );
    await world.as("finance").invoices.void({ id: invoice.id, reason: "Billed by mistake", redraft: false });
    await anHourLater(world);
    expect([(await shop.invoice()).status, await taken(), await shop.owed()]).toEqual(["void", [], []]);
    expect(await world.db.payment.count({ where: { status: "pending" } })).toBe(0);
  });

  test("gives a credit back once for its key, and never more than the line was billed", async () => {
    const scenario = await open();
    const { shop, givenBack } = scenario;
    const { id, lines, charges } = await collect(scenario);
    const request = {
      source: { kind: "line", invoiceId: id, line: lines.findIndex(({ kind }) => kind === "success_fee") },
      chargeId: charges[0]?.id ?? "",
      knowingly: true,
    };
    const key = randomUUID();
    const first = await shop.ask({ ...request, key, amount: "20" });
    expect((await shop.ask({ ...request, key, amount: "20" })).id).toBe(first.id);
    expect(await refusal(shop.ask({ ...request, amount: "15.01" }))).toEqual({
      amount: expect.stringContaining("15.00 USD"),
    });
    expect(await givenBack()).toEqual([20]);
  });
});

test("a further channel takes over its merchants by being listed, with no other change", async () => {
  const { world, store } = await directStore({ platform: "other" });
  const onAccount = {
    ...directChannel,
    name: "On account",
    serves: ({ platform }) => platform === "other",
    collectionDates: () => ({ dueAt: new Date("2026-06-30") }),
    howToPay: () => ["This is added to your account."],
  };
  const ports = { ...PORTS, channels: [onAccount, ...PORTS.channels] };
  const { invoices } = appRouter.createCaller({ ...world.contextOf("finance"), ports });
  const draft = await store.invoice();
  await invoices.approve({ invoices: [draft] });
  expect(await invoices.get(draft)).toMatchObject({
    dueAt: new Date("2026-06-30"),
    direct: { howToPay: ["This is added to your account."] },
  });
});
