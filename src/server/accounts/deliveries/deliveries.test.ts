import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { alertJob } from "@/server/office/alerts/alert-staff";
import { listen } from "@/testing/listen";
import { mailServer } from "@/testing/mail-server";
import { createShopifyWorld, metered } from "@/testing/shopify-world";
import { deliverJob } from "./deliver";

async function receiver() {
  const state = { status: 200, received: [] };
  state.url = await listen(async (request) => {
    state.received.push({ headers: request.headers, body: await request.text() });
    return new Response(null, { status: state.status });
  });
  return state;
}

test("the app is told, under a signature, once for each change of plan, limit or status", async () => {
  const [world, app] = [await createShopifyWorld(), await receiver()];
  world.config.appWebhook = { url: app.url, secret: "made up" };
  const shop = await world.install();
  await shop.subscribe({ name: "Growth", terms: { ...metered(), trialDays: 7 } });
  await shop.sync();
  await world.api.usage.qualifyTrial({
    merchantId: shop.merchantId,
    meter: "generations",
    limit: 200,
    reason: "Asked",
  });
  await world.passTo("2026-03-08");
  await shop.play("uninstall");
  await world.settle();

  const told = app.received.map(({ body }) => JSON.parse(body));
  expect(
    told.map(({ status, plan, entitlements }) => [status, plan, entitlements.limits.generations]),
  ).toEqual([
    ["no_plan", null, undefined],
    ["trial", "Growth", 100],
    ["trial", "Growth", 200],
    ["active", "Growth", 1000],
    ["uninstalled", null, undefined],
  ]);
  const [{ headers, body }] = app.received;
  expect(headers.get("x-tallyhouse-signature")).toBe(
    createHmac("sha256", "made up")
      .update(`${headers.get("x-tallyhouse-timestamp")}.${body}`)
      .digest("hex"),
  );
});

test("a delivery that keeps failing is logged, reaches the inbox, and can be tried again under its id", async () => {
  const [world, app] = [await createShopifyWorld(), await receiver()];
  world.config.appWebhook = { url: app.url, secret: "made up" };
  app.status = 500;
  await world.install();
  await expect(world.runJobs()).rejects.toThrow("status 500");
  const [{ id }] = (await world.api.deliveries.list({})).rows;
  await deliverJob.execute(world.services, { input: { id } }, 12);
  expect((await world.api.deliveries.list({})).rows).toMatchObject([{ status: "failed", attempts: 2 }]);
  expect(await world.api.home.inbox()).toContainEqual(expect.objectContaining({ kind: "deliveries_failed" }));

  app.status = 204;
  await world.api.deliveries.retry({ id });
  await world.runJobs();
  expect((await world.api.deliveries.list({})).rows).toMatchObject([{ status: "delivered" }]);
  expect(app.received.map(({ headers }) => headers.get("x-tallyhouse-delivery"))).toEqual([id, id, id]);
});

test("a new inbox item is sent once, to Slack and to the staff who asked, with names as plain text", async () => {
  const [world, slack] = [await createShopifyWorld(), await receiver()];
  const mails = await mailServer(world);
  world.config.slackUrl = slack.url;
  await world.as("finance").deliveries.setMyAlerts({ isOn: true });
  await world.app("PUT", "merchants/new.myshopify.com", { name: "<!channel> & Co" });
  for (const _run of [1, 2]) await alertJob.execute(world.services, {}, 1).then(world.runJobs);

  expect(slack.received.map(({ body }) => JSON.parse(body).text)).toEqual([
    expect.stringContaining("No plan, &lt;!channel&gt; &amp; Co: Added on"),
  ]);
  expect(mails).toEqual([
    [["finance@test.example"], expect.stringContaining("Subject: Tallyhouse: 1 new item")],
  ]);
});

test("an item whose wording moves on is not sent again", async () => {
  const [world, slack] = [await createShopifyWorld(), await receiver()];
  world.config.slackUrl = slack.url;
  const [planless, capped] = [await world.install(), await world.install()];
  await capped.subscribe();
  for (const change of [async () => 91, () => planless.offer().then(() => 99)]) {
    const alert = `Custom has used ${await change()}% of its cap this period.`;
    await world.db.subscription.updateMany({ where: { merchantId: capped.merchantId }, data: { alert } });
    await alertJob.execute(world.services, {}, 1).then(world.runJobs);
  }
  expect(slack.received.map(({ body }) => JSON.parse(body).text)).toEqual([
    expect.stringContaining("2 new items"),
  ]);
});
