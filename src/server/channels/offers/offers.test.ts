import { describe, expect, test } from "vitest";
import { returnFromApproval } from "@/server/channels/sync/throttled-syncs";
import { at, growth, usd } from "@/testing/examples";
import { ANNUAL, createShopifyWorld } from "@/testing/shopify-world";
import { ORDER_HEADER } from "@/testing/world";

async function subscribed(offer = { name: "Old" }) {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.subscribe(offer);
  return { world, shop };
}

const planOf = async (shop) => (await shop.state()).plan?.name;
const statuses = async (shop) =>
  (await shop.atShopify()).subscriptions.map(({ name, status }) => `${name} ${status}`);

describe("an offer", () => {
  test("once approved is in force, is billed by Shopify as offered, and reaches the theme", async () => {
    const terms = {
      baseFee: "80",
      features: ["api"],
      allowances: [
        {
          meter: "generations",
          included: 500,
          trialLimit: 100,
          overage: { mode: "volume", tiers: [{ upTo: null, unitPrice: "0.1" }] },
        },
      ],
    };
    const { world, shop } = await subscribed({
      name: "Bespoke",
      terms,
      discount: { kind: "percentage", value: "12.5", intervals: 2 },
    });
    expect(await shop.state()).toMatchObject({
      status: "active",
      hasActivePayment: true,
      plan: { name: "Bespoke", baseFee: "80.00" },
      subscription: { isCustom: true },
    });
    expect(JSON.parse((await shop.atShopify()).metafields["tallyhouse.plan"])).toEqual({
      plan: "Bespoke",
      status: "active",
      features: ["api"],
      limits: { generations: 500 },
    });
    expect(await shop.history("subscription")).toEqual([
      "Offer of Bespoke: accepted by Shopify",
      "Bespoke was approved by the merchant",
    ]);

    await world.passTo("2026-05-01");
    expect(await shop.bill()).toEqual(["70", "70", "80"]);
    expect(
      (await shop.preview({ range: { from: "2026-03-01", to: "2026-05-01" } })).totals.inAdvance,
    ).toEqual(usd("220"));
  });

  test("that is pending, declined or lapsed never changes the plan in force", async () => {
    const { world, shop } = await subscribed();
    await shop.offer({ name: "Declined" });
    expect(await shop.state()).toMatchObject({
      plan: { name: "Old" },
      offer: { name: "Declined", expiresAt: "2026-03-03T00:00:00.000Z" },
    });
    await shop.play("decline");
    await world.settle();
    await shop.offer({ name: "Ignored" });
    await shop.play("set", { webhookMode: "missing" });
    await world.passTo("2026-03-02T23:59:59Z");
    expect((await shop.state()).offer.name).toBe("Ignored");
    await world.passTo("2026-03-03");
    expect(await shop.state()).toMatchObject({ plan: { name: "Old" }, offer: null });
    expect((await shop.view()).all.map(({ status }) => status)).toEqual(["expired", "declined", "active"]);
  });

  test("withdraws the one before", async () => {
    const { shop } = await subscribed();
    await shop.offer({ name: "First" });
    await shop.offer({ name: "Second" });
    expect(await statuses(shop)).toEqual(["Old ACTIVE", "First CANCELLED", "Second PENDING"]);
  });

  test("that is approved through an old link after a newer one leaves one in force, and staff are told", async () => {
    const { world, shop } = await subscribed();
    await shop.offer({ name: "First" });
    await shop.play("fault", { kind: "refused", on: "appSubscriptionCancel" });
    await shop.subscribe({ name: "Second" });
    await shop.approve();
    expect(await statuses(shop)).toEqual(["Old CANCELLED", "First ACTIVE", "Second CANCELLED"]);
    expect(await planOf(shop)).toBe("First");
    expect(await world.api.home.inbox()).toMatchObject([
      { kind: "alert", detail: "The merchant approved First, an offer that had been withdrawn." },
    ]);
  });

  test("that the merchant has just approved is not cancelled by a withdrawal", async () => {
    const { world, shop } = await subscribed();
    await shop.offer({ name: "New" });
    const { offer } = await shop.view();
    await shop.play("approve");
    await expect(
      world.api.subscriptions.withdraw({ merchantId: shop.merchantId, subscriptionId: offer.id, reason: "" }),
    ).rejects.toThrow("had approved this offer already");
    expect(await statuses(shop)).toEqual(["Old CANCELLED", "New ACTIVE"]);
  });

  test("is reviewed with old beside new, the proration, and what recent periods would have cost", async () => {
    const { world, shop } = await subscribed({ name: "Old", terms: { baseFee: "5" } });
    await shop.import([ORDER_HEADER, "1,a,2026-03-10,1000"]);
    await world.passTo("2026-04-15");
    const review = await shop.review({ terms: { baseFee: "15", successFee: { rate: "2", firstOrders: 3 } } });
    expect([review.current["Base fee"], review.offered["Base fee"]]).toEqual([
      "5.00 USD every 30 days",
      "15.00 USD every 30 days",
    ]);
    expect(review.consequences.join(" ")).toMatch(/^35.00 USD of fees is charged now.*then costs 10.00 USD/);
    expect(review.periods).toMatchObject([{ agreed: usd("45"), offered: usd("50") }]);
    expect(await shop.bill()).toEqual(["5", "5"]);
  });

  test("is compared with what is left of the trial, and not with the trial that was agreed", async () => {
    const { world, shop } = await subscribed({ terms: { trialDays: 14 } });
    const trialOn = (day) => world.passTo(day).then(async () => (await shop.review({})).current.Trial);
    expect([await trialOn("2026-03-11"), await trialOn("2026-03-20")]).toEqual(["4 days", "None"]);
  });
});

test("the return address, loaded twice, changes nothing more and leads to the same page of the shop's admin", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  const { confirmationUrl } = await shop.offer();
  const approved = await fetch(confirmationUrl, {
    method: "POST",
    body: "answer=approve",
    redirect: "manual",
  });
  const id = new URL(approved.headers.get("location")).pathname.split("/").at(-1);

  const first = await returnFromApproval(world.services, id);
  const history = await shop.history();
  expect((await shop.state()).status).toBe("active");
  world.advanceTo("2026-03-01T00:01:00Z");
  expect(await returnFromApproval(world.services, id)).toBe(first);
  await world.settle();
  expect(first).toBe(`${world.sandbox.url}/shops/${shop.domain}/admin/apps/demo-app`);
  expect(await shop.history()).toEqual(history);
});

describe("a change of plan", () => {
  test.each([
    ["5", "15", ["5", "5"]],
    ["20", "10", ["20", "-5"]],
  ])("from %s to %s halfway is prorated by Shopify alone, and keeps the cycle", async (from, to, bill) => {
    const { world, shop } = await subscribed({ terms: { baseFee: from } });
    await world.passTo("2026-03-16");
    await shop.subscribe({ terms: { baseFee: to } });
    expect(await shop.bill()).toEqual(bill);
    expect((await shop.preview()).period).toEqual({ start: at("2026-03-01"), end: at("2026-03-31") });
  });

  test.each(["normal", "late"])(
    "with its two webhooks in %s order ends on the new plan and counts no churn",
    async (webhookMode) => {
      const { world, shop } = await subscribed();
      await shop.offer({ name: "New" });
      await shop.play("set", { webhookMode });
      await shop.play("approve");
      await shop.play("set", { webhookMode: "normal" });
      await world.settle();
      expect([await planOf(shop), await shop.history("terms.ended")]).toEqual(["New", []]);
    },
  );

  test.each([false, true])(
    "from annual to 30-day holds the old terms to the year's end (old side stays active: %s)",
    async (keepsOldSideActive) => {
      const { world, shop } = await subscribed({ name: "Annual", terms: { ...ANNUAL, baseFee: "590" } });
      await shop.play("set", { keepsOldSideActive });
      await world.passTo("2026-06-01");
      await shop.subscribe({ name: "Monthly" });
      await world.passTo("2027-02-28");
      expect(await shop.state()).toMatchObject({
        plan: { name: "Annual" },
        nextPlan: { name: "Monthly", startsAt: "2027-03-01T00:00:00.000Z" },
      });
      expect(await statuses(shop)).toEqual([
        `Annual ${keepsOldSideActive ? "ACTIVE" : "CANCELLED"}`,
        "Monthly ACTIVE",
      ]);

      await world.passTo("2027-03-02");
      expect([await planOf(shop), await shop.bill()]).toEqual(["Monthly", ["590", "59"]]);
      expect((await shop.preview()).period.start).toEqual(at("2027-03-01"));
      expect(await world.db.operation.count({ where: { kind: "subscription.cancel_requested" } })).toBe(0);
    },
  );

  test("to a standard plan leaves no custom term behind, and a renamed plan stays tied by id", async () => {
    const { world, shop } = await subscribed({
      terms: { baseFee: "1", features: ["secret"], successFee: { rate: "1", firstOrders: 1 } },
    });
    const id = await world.plan("Growth");
    await shop.request({ plan: "Growth" });
    await world.api.plans.update({
      id,
      version: 1,
      name: "Renamed",
      description: "",
      terms: { ...growth, baseFee: "99" },
    });
    await shop.approve();
    expect(await shop.state()).toMatchObject({
      plan: { id, baseFee: "59.00", successFee: growth.successFee },
      subscription: { isCustom: false },
      entitlements: { features: [] },
    });
  });
});

describe("cancelling", () => {
  test("10 halfway with proration credits 5, and later orders are not charged", async () => {
    const { world, shop } = await subscribed({ terms: { baseFee: "10" } });
    await world.passTo("2026-03-16");
    expect(
      (await world.api.subscriptions.moneyAtStake({ merchantId: shop.merchantId })).unusedCredit,
    ).toEqual(usd("5"));
    await shop.cancel(true);
    await shop.import([ORDER_HEADER, "1,a,2026-03-17,100"]);
    expect(await shop.bill()).toEqual(["10", "-5"]);
    expect(await shop.state()).toMatchObject({ status: "cancelled", hasActivePayment: false, plan: null });
    expect((await shop.preview()).byReason).toEqual({ no_plan: 1 });
  });

  test.each([
    [false, "active"],
    [true, "cancelled"],
  ])("an annual plan with proration %s is %s until the year's end", async (prorate, status) => {
    const { world, shop } = await subscribed({ terms: ANNUAL });
    await shop.cancel(prorate);
    await world.passTo("2027-02-28");
    expect((await shop.state()).status).toBe(status);
    await world.passTo("2027-03-01");
    expect(JSON.parse((await shop.atShopify()).metafields["tallyhouse.plan"]).status).toBe("cancelled");
  });

  test("and coming back later starts a new cycle, and leaves the old periods where they were", async () => {
    const { world, shop } = await subscribed();
    await shop.cancel();
    await world.passTo("2026-04-20");
    await shop.subscribe();
    const { periods } = await shop.preview();
    expect(periods.map(({ start }) => start)).toEqual([at("2026-04-20"), at("2026-03-31"), at("2026-03-01")]);
    expect((await shop.preview({ period: 1 })).totals.inAdvance).toEqual(usd("59"));
  });
});
