import { expect, test } from "vitest";
import { createShopifyWorld } from "@/testing/shopify-world";
import { serveMetrics } from "./metrics";

test("the metrics need their token, and show an unknown operation and a waiting webhook", async () => {
  const world = await createShopifyWorld();
  const shop = await world.install();
  await shop.play("fault", { kind: "lost_request", on: "appSubscriptionCreate" });
  await shop.offer().catch(() => null);
  await world.webhook("shop/update", shop.domain, {});
  world.advanceTo("2026-03-01T00:01:30Z");
  const scrape = (token) =>
    serveMetrics(
      world.services,
      new Request("http://localhost", { headers: { authorization: `Bearer ${token}` } }),
    );
  await expect(scrape("undefined")).rejects.toThrow("TALLYHOUSE_METRICS_TOKEN");
  world.config.metricsToken = "made up";
  await expect(scrape("another")).rejects.toThrow("TALLYHOUSE_METRICS_TOKEN");
  expect((await (await scrape("made up")).text()).split("\n")).toEqual(
    expect.arrayContaining([
      "tallyhouse_operations_unknown 1",
      "tallyhouse_webhook_lag_seconds 90",
      "tallyhouse_queue_jobs 2",
      "tallyhouse_worker_age_seconds +Inf",
    ]),
  );
});
