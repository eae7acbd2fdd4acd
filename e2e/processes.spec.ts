// Two web servers and two workers on one database, each killed in turn under load.

import { execFileSync, spawnSync } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { connect as connectTo, createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "@playwright/test";
import { createPlan } from "../src/server/accounts/plans/save-plan";
import { openServices } from "../src/server/api/services";
import { DEMO_PLANS } from "../src/server/office/sandbox/made-up-plans";
import { createApiKey } from "../src/server/office/settings/api-keys";
import { setTrialPlan } from "../src/server/office/settings/trial-plan";
import { readConfig } from "../src/server/platform/config";
import { closeConnections } from "../src/server/platform/connections";
import { SYSTEM_ACTOR } from "../src/server/platform/context";
import { freePort } from "../src/server/platform/free-port";
import { migrate } from "../src/server/platform/migrate";
import { openEmbeddedDatabase } from "../src/server/platform/postgres/embedded";
import { orderWebhook } from "../src/testing/order-webhook";
import { COMMAND, privateFolder, run } from "./support/tallyhouse";

const DOMAIN = "busy.myshopify.com";
const TRIAL_LIMIT = 100;

test("nothing acknowledged is lost or counted twice when web, worker and database are killed under load", async () => {
  const dataDir = privateFolder();
  let database = await openEmbeddedDatabase(dataDir, "owner");
  await migrate(database.url);
  // An address that stays, as an external database has, while the embedded server comes back on another port.
  const relay = createServer((client) =>
    pipeline(client, connectTo(Number(new URL(database.url).port), "127.0.0.1"), client, () => {}),
  ).listen(0, "127.0.0.1");
  await once(relay, "listening");
  const databaseUrl = database.url.replace(/:\d+\//, `:${relay.address().port}/`);
  const services = await openServices(readConfig({}), databaseUrl);
  const { db } = services;
  const ctx = { ...services, actor: SYSTEM_ACTOR };
  const { id: planId } = await createPlan(ctx, DEMO_PLANS.growth);
  await setTrialPlan(ctx, planId);
  const authorization = `Bearer ${(await createApiKey(ctx, "Load")).key}`;

  const ports = [await freePort(), await freePort()];
  const start = (command, PORT = 1) =>
    run([...COMMAND, command], { PORT, DATABASE_URL: databaseUrl }).until(
      command === "web" ? "The dashboard is at" : "is running",
    );
  const running = await Promise.all([
    start("web", ports[0]),
    start("web", ports[1]),
    start("worker"),
    start("worker"),
  ]);
  let calls = 0;
  let retries = 0;
  /** As the app and Shopify do: the same call again, to either server, until one answers it. */
  async function send(path, body, headers = { authorization }, method = "POST") {
    for (; ; retries++) {
      const answer = await fetch(`http://127.0.0.1:${ports[calls++ % 2]}/api/${path}`, {
        method,
        headers,
        body: JSON.stringify(body),
      })
        .then(async (response) => ({ status: response.status, json: await response.json() }))
        .catch(() => null);
      if (answer && answer.status < 500)
        return expect(answer.status, JSON.stringify(answer.json)).toBe(200) ?? answer.json;
      await setTimeout(100);
    }
  }

  const acknowledged = { usage: 0, allowed: 0, orders: 0 };
  let isOver = false;
  const repeat = async (step) => {
    while (!isOver) await step(randomUUID()).then(() => setTimeout(40));
  };
  try {
    for (const domain of [DOMAIN, "gated.myshopify.com"])
      await send(`v1/merchants/${domain}`, {}, undefined, "PUT");
    const gate = async (key) => {
      const { allowed } = await send("v1/merchants/gated.myshopify.com/gate", { key, meter: "generations" });
      acknowledged.allowed += Number(allowed);
    };
    const load = Promise.all([
      repeat(async (key) => {
        await send("v1/usage", {
          events: [1, 2].map((quantity) => ({
            key: `${key} ${quantity}`,
            merchant: DOMAIN,
            meter: "generations",
            quantity,
            occurredAt: new Date(),
          })),
        });
        acknowledged.usage += 3;
      }),
      repeat(async (key) => {
        const order = orderWebhook(acknowledged.orders + 1, new Date());
        const signature = createHmac("sha256", services.shopify.clientSecret)
          .update(JSON.stringify(order))
          .digest("base64");
        await send("webhooks/shopify", order, {
          "x-shopify-topic": "orders/create",
          "x-shopify-shop-domain": DOMAIN,
          "x-shopify-webhook-id": key,
          "x-shopify-hmac-sha256": signature,
        });
        acknowledged.orders++;
      }),
      repeat(gate),
      repeat(gate),
    ]);
    const moreOrders = () =>
      expect.poll(() => acknowledged.orders, { timeout: 120_000 }).toBeGreaterThan(acknowledged.orders + 10);

    await moreOrders();
    await Promise.all([running[0], running[2]].map((each) => each.signal("SIGKILL")));
    [running[0], running[2]] = await Promise.all([start("web", ports[0]), start("worker")]);
    await moreOrders();
    const postmaster = Number.parseInt(
      readFileSync(join(dataDir, "postgres/data/postmaster.pid"), "utf8"),
      10,
    );
    const backends = execFileSync("ps", ["-o", "pid=", "--ppid", String(postmaster)], { encoding: "utf8" })
      .trim()
      .split(/\s+/);
    spawnSync("kill", ["-9", String(postmaster), ...backends]);
    await database.close();
    database = await openEmbeddedDatabase(dataDir, "owner");
    await moreOrders();
    expect(await running[1].signal("SIGTERM")).toBe(0);
    await expect.poll(() => acknowledged.allowed, { timeout: 120_000 }).toBeGreaterThanOrEqual(TRIAL_LIMIT);
    isOver = true;
    await load;

    await expect
      .poll(() => db.webhook.count({ where: { status: { not: "processed" } } }), { timeout: 120_000 })
      .toBe(0);
    const merchants = await db.merchant.findMany({ orderBy: { domain: "asc" } });
    const [usage, allowed] = await Promise.all(
      merchants.map(
        async ({ id }) =>
          (await db.usageEvent.aggregate({ where: { merchantId: id }, _sum: { quantity: true } }))._sum
            .quantity,
      ),
    );
    expect({ usage, allowed, orders: await db.order.count() }).toEqual(acknowledged);
    expect([allowed, merchants[0].orderCount, retries > 0]).toEqual([TRIAL_LIMIT, acknowledged.orders, true]);
    expect(
      await Promise.all(running.map((each) => each.signal("SIGTERM"))),
      running.map(({ stderr }) => stderr).join(""),
    ).toEqual([0, 0, 0, 0]);
  } finally {
    isOver = true;
    await Promise.all(running.map((each) => each.signal("SIGKILL")));
    await closeConnections(services);
    relay.close();
    await database.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
});
