import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { Tallyhouse } from "@/client";
import { createShopifyWorld, metered } from "@/testing/shopify-world";
import { serveAppApi } from "./serve";

async function start() {
  const world = await createShopifyWorld(new Date().toISOString());
  await world.api.settings.setTrialPlan({
    planId: await world.plan("Growth", { ...metered(), trialDays: 14, features: ["referrals"] }),
  });
  const server = createServer((request, response) => serveAppApi(world.services, request, response)).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const { key: apiKey } = await world.api.settings.createApiKey({ name: "Client" });
  return { world, url, apiKey };
}

test("the manual's example runs on the built client, and prints what the manual says", async () => {
  const { url, apiKey } = await start();
  const [, example] = /```js\n(import \{ Tallyhouse.*?)```/s.exec(
    readFileSync("docs/developers/connecting-an-app.md", "utf8"),
  );
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", example], {
    env: { TALLYHOUSE_URL: url, TALLYHOUSE_API_KEY: apiKey },
  });
  const promised = [...example.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, line]) => line);
  expect([promised.length, stdout.trim().split("\n")]).toEqual([3, promised]);
});

test("the client splits batches, cancels, and throws coded errors", async () => {
  const { world, url, apiKey } = await start();
  const client = new Tallyhouse({ url, apiKey });
  const shop = await world.install();
  const { domain } = shop;
  const event = { merchant: domain, meter: "generations", quantity: 1, occurredAt: world.clock.now() };
  expect(
    (await client.usage(Array.from({ length: 1001 }, (_, key) => ({ ...event, key: String(key) })))).accepted,
  ).toBe(1001);
  await expect(client.require(domain, { feature: "api" })).rejects.toMatchObject({
    code: "feature_required",
  });
  await shop.subscribe();
  expect((await client.cancel(domain)).status).toBe("cancelled");
  await expect(client.require(domain)).rejects.toMatchObject({ code: "payment_required" });
  await expect(client.check("none.myshopify.com")).rejects.toMatchObject({ code: "not_found", status: 404 });
});
