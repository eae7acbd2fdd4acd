import { expect, test } from "vitest";
import { openServices } from "@/server/api/services";
import { newDatabase } from "@/testing/database";
import { readConfig } from "./config";
import { closeConnections } from "./connections";
import { sha256 } from "./keys";

const LIVE = { SHOPIFY_CLIENT_ID: "id", SHOPIFY_CLIENT_SECRET: "secret", TALLYHOUSE_SECRET: sha256("one") };

async function keysOf(env, url) {
  const services = await openServices(readConfig(env), url);
  await closeConnections(services);
  return services.keys;
}

test("live mode refuses the demo's database, and the demo a live one", async () => {
  const [demo, live] = [await newDatabase(), await newDatabase()];
  expect(await keysOf({}, demo)).not.toEqual(await keysOf(LIVE, live));
  await expect(keysOf(LIVE, demo)).rejects.toThrow("holds the demo");
  await expect(keysOf({}, live)).rejects.toThrow("holds live data");
});

test("the keys stay the same, and another secret is refused, since customers would no longer match", async () => {
  const url = await newDatabase();
  expect(await keysOf(LIVE, url)).toEqual(await keysOf(LIVE, url));
  await expect(keysOf({ ...LIVE, TALLYHOUSE_SECRET: sha256("another") }, url)).rejects.toThrow(
    "is not the one",
  );
});

test.each([
  [{ PORT: "eighty" }, "PORT must be a number from 1 to 65535."],
  [{ PORT: "70000" }, "PORT must be a number from 1 to 65535."],
  [{ DATABASE_URL: "mysql://localhost" }, "DATABASE_URL must start with postgresql://."],
  [{ TALLYHOUSE_URL: "billing" }, "TALLYHOUSE_URL must be an http or https address."],
  [{ TALLYHOUSE_HOST: "0.0.0.0" }, "TALLYHOUSE_HOST must be a loopback address in the demo."],
  [{ SHOPIFY_CLIENT_ID: "id" }, "SHOPIFY_CLIENT_ID is set, so SHOPIFY_CLIENT_SECRET must be too."],
  [{ ...LIVE, TALLYHOUSE_SECRET: "" }, "Live mode needs TALLYHOUSE_SECRET"],
  [{ ...LIVE, TALLYHOUSE_SECRET: "short" }, "TALLYHOUSE_SECRET must be at least 32 characters long."],
  [{ ...LIVE, TALLYHOUSE_SECRET: "x".repeat(64) }, "TALLYHOUSE_SECRET is too easy to guess."],
  [
    { ...LIVE, TALLYHOUSE_SIGNING_SECRET: "please-change-me-before-you-go-live" },
    "TALLYHOUSE_SIGNING_SECRET is too easy to guess.",
  ],
  [{ ...LIVE, TALLYHOUSE_METRICS_TOKEN: LIVE.TALLYHOUSE_SECRET }, "must differ from the other secrets."],
  [{ ...LIVE, TALLYHOUSE_URL: "http://billing.example" }, "TALLYHOUSE_URL must use https"],
  [{ OIDC_ISSUER: "http://login.example" }, "OIDC_ISSUER must use https."],
])("the setting %o is refused", (env, message) => {
  expect(() => readConfig(env)).toThrow(message);
});
