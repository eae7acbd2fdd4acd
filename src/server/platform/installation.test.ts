import { expect, test } from "vitest";
import { newDatabase } from "@/testing/database";
import { readConfig } from "./config";
import { closeServices, openServices } from "./installation";

const LIVE = { SHOPIFY_CLIENT_ID: "id", SHOPIFY_CLIENT_SECRET: "secret", TALLYHOUSE_SECRET: "x".repeat(32) };

async function keysOf(env, url) {
  const services = await openServices(readConfig(env), url);
  await closeServices(services);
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
  await expect(keysOf({ ...LIVE, TALLYHOUSE_SECRET: "y".repeat(32) }, url)).rejects.toThrow("is not the one");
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
  [{ OIDC_ISSUER: "http://login.example" }, "OIDC_ISSUER must use https."],
])("the setting %o is refused", (env, message) => {
  expect(() => readConfig(env)).toThrow(message);
});
