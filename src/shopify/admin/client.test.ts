import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { freePort } from "@/server/platform/free-port";
import { ShopifyRefusal } from "@/shopify/errors";
import { refuseOnUserErrors } from "@/shopify/graphql";
import { usd } from "@/testing/examples";
import { createAdmin } from "./client";
import { CostBuckets } from "./cost-bucket";
import { subscriptionShape } from "./shapes";

const DOCUMENT = { text: "{ shop { id } }", data: z.object({ shop: z.object({ id: z.string() }) }) };
const adminAt = (sandboxUrl, shop = "a.myshopify.com") =>
  createAdmin({ shop, accessToken: "token", sandboxUrl, timeoutMs: 60_000 });

async function answering(status, body, headers = {}) {
  const paths = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(status, headers).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return {
    paths,
    failure: await adminAt(`http://127.0.0.1:${server.address().port}`)
      .request(DOCUMENT)
      .catch((error) => error),
  };
}

test.each([
  [500, "", "unavailable", true],
  [200, "<html>", "bad_reply", true],
  [200, '{"data":{"shop":null}}', "bad_reply", true],
  [200, '{"errors":[{"message":"No such field"}]}', "bad_reply", false],
  [400, "", "bad_reply", false],
])("%d %s is %s, is sent once, and may have acted: %s", async (status, body, state, mayHaveActed) => {
  const { paths, failure } = await answering(status, body);
  expect([paths.length, failure.state, failure.mayHaveActed]).toEqual([1, state, mayHaveActed]);
});

test.each([
  [402, "frozen", "The shop is frozen."],
  [423, "locked", "The shop is locked."],
])("%d says what it means", async (status, state, meaning) => {
  expect((await answering(status, "")).failure).toMatchObject({
    state,
    mayHaveActed: false,
    message: `Shopify answered with status ${status}. ${meaning}`,
  });
});

test("a redirect is not followed, so the token goes nowhere else", async () => {
  expect((await answering(307, "", { location: "/elsewhere" })).paths).toEqual([
    "/shops/a.myshopify.com/admin/api/2026-10/graphql.json",
  ]);
});

test("a refused connection did nothing", async () => {
  await expect(adminAt(`http://127.0.0.1:${await freePort()}`).request(DOCUMENT)).rejects.toMatchObject({
    state: "unavailable",
    mayHaveActed: false,
  });
});

test.each([
  "shop.example",
  "a.myshopify.com.shop.example",
  "a.myshopify.com@shop.example",
  "a.b.myshopify.com",
  "a.myshopify.com/x",
])("no client is made for %s", (shop) => {
  expect(() => adminAt("http://127.0.0.1:1", shop)).toThrow("only to a myshopify.com host");
});

test("a call waits for the points that its shop's bucket lacks", () => {
  const buckets = new CostBuckets();
  buckets.note("a", "query", {
    requestedQueryCost: 300,
    throttleStatus: { maximumAvailable: 2000, currentlyAvailable: 100, restoreRate: 0.001 },
  });
  expect(buckets.waitMs("a", "query") / 1e8).toBeCloseTo(2, 1);
  expect(buckets.waitMs("b", "query")).toBe(0);
});

test("a balance of -441.71999999999997 is read as -441.72, and the usage item is found wherever it stands", () => {
  const amount = (decimal) => ({ amount: decimal, currencyCode: "USD" });
  const usage = {
    __typename: "AppUsagePricing",
    terms: "",
    cappedAmount: amount("100.0"),
    balanceUsed: amount("-441.71999999999997"),
  };
  const recurring = {
    __typename: "AppRecurringPricing",
    interval: "EVERY_30_DAYS",
    price: amount("29.0"),
    discount: null,
  };
  const lineItems = [usage, recurring].map((pricingDetails, index) => ({
    id: `item?v=1&index=${index}`,
    plan: { pricingDetails },
  }));
  const common = {
    id: "1",
    name: "",
    status: "ACTIVE",
    test: false,
    trialDays: 0,
    createdAt: "2026-03-01T00:00:00Z",
    currentPeriodEnd: null,
    returnUrl: "",
  };
  expect(subscriptionShape.parse({ ...common, lineItems })).toMatchObject({
    price: usd("29"),
    usage: { used: usd("-441.72"), lineItemId: "item?v=1&index=0" },
  });
});

test("a user error that asks to wait is a fault that passes, and any other is a refusal", () => {
  expect(() => refuseOnUserErrors({ userErrors: [{ message: "Slow down", code: "THROTTLED" }] })).toThrow(
    expect.objectContaining({ state: "throttled", mayHaveActed: false }),
  );
  expect(() => refuseOnUserErrors({ userErrors: [{ message: "No", code: "INVALID" }] })).toThrow(
    ShopifyRefusal,
  );
});
