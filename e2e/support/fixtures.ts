import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { OAuth2Server } from "oauth2-mock-server";
import superjson from "superjson";
import { freePort } from "../../src/server/platform/free-port";
import { copySpareDemo } from "./spare-demo";
import { COMMAND, privateFolder, readDemoFile, run } from "./tallyhouse";

export { expect };

export const unique = (prefix: string) => `${prefix}-${randomUUID().slice(0, 8)}`;

export const csvFile = (content: string, name = "orders.csv") => ({
  name,
  mimeType: "text/csv",
  buffer: Buffer.from(content),
});

export async function signInWith(page, { email, password }) {
  await page.getByLabel("E-mail").fill(email);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

/** Calls procedures over HTTP with a request context's cookies, to set a scene without clicking through it. */
export function procedures(request) {
  const unwrap = async (response) => {
    const body = await response.json();
    if (!response.ok()) throw new Error(JSON.stringify(body));
    return superjson.deserialize(body.result.data);
  };
  return {
    query: async (path, input) =>
      unwrap(await request.get(`/api/trpc/${path}`, { params: { input: superjson.stringify(input) } })),
    mutate: async (path, input) =>
      unwrap(await request.post(`/api/trpc/${path}`, { data: superjson.serialize(input) })),
  };
}

export async function signInOverHttp(request, login) {
  const { csrfToken } = await (await request.get("/api/auth/csrf")).json();
  const response = await request.post("/api/auth/callback/password", {
    form: { ...login, csrfToken, json: "true" },
  });
  expect(response.status()).toBe(200);
}

export const test = base.extend({
  provider: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const provider = new OAuth2Server();
      await provider.issuer.keys.generate("RS256");
      await provider.start(0, "127.0.0.1");
      await use(provider);
      await provider.stop();
    },
    { scope: "worker" },
  ],

  /** The production build, started as a user starts it, on a new data folder or a copy of a spare one. */
  demo: [
    async ({ provider }, use) => {
      const dataDir = privateFolder();
      await copySpareDemo(dataDir);
      const oidc = {
        OIDC_ISSUER: provider.issuer.url,
        OIDC_CLIENT_ID: "tallyhouse",
        OIDC_CLIENT_SECRET: "made-up",
        OIDC_NAME: "Mock ID",
      };
      const server = run([...COMMAND, "start"], {
        PORT: await freePort(),
        TALLYHOUSE_DATA_DIR: dataDir,
        ...oidc,
      });
      try {
        await server.ready();
        const file = readDemoFile(dataDir);
        await use({
          ...file,
          dataDir,
          server,
          login: (role) => file.logins.find((login) => login.role === role),
        });
      } finally {
        await server.signal();
        rmSync(dataDir, { recursive: true, force: true });
      }
    },
    { scope: "worker", timeout: 300_000 },
  ],

  baseURL: ({ demo }, use) => use(demo.url),

  /** Fails the test on an uncaught error in the page, or a breach of its content security policy. */
  page: async ({ page }, use) => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (message) => message.text().includes("Content Security Policy") && errors.push(message.text()),
    );
    await use(page);
    expect(errors).toEqual([]);
  },

  /** A signed-in client for each role, kept since checking a password is slow on purpose. */
  sessionOf: [
    async ({ playwright, demo }, use) => {
      const sessions = new Map();
      await use(async (role) => {
        if (!sessions.has(role))
          sessions.set(role, await playwright.request.newContext({ baseURL: demo.url }));
        const request = sessions.get(role);
        await procedures(request)
          .query("staff.me")
          .catch(() => signInOverHttp(request, demo.login(role)));
        return request;
      });
      for (const request of sessions.values()) await request.dispose();
    },
    { scope: "worker" },
  ],

  signIn: ({ page, sessionOf }, use) =>
    use(async (role) => page.context().addCookies((await (await sessionOf(role)).storageState()).cookies)),

  admin: async ({ sessionOf }, use) => use(procedures(await sessionOf("admin"))),

  /** Adds a merchant on the demo's Growth plan (59.00 and 3.5%), whose first period is 8 March to 6 April 2026. */
  addMerchant: ({ admin }, use) =>
    use(async (details = {}) => {
      const planId = (await admin.query("plans.list")).find(({ name }) => name === "Growth").id;
      const domain = unique("e2e");
      const input = {
        name: domain,
        domain,
        email: "",
        shopId: "",
        planId,
        startsOn: "2026-03-01",
        trialEndsOn: "2026-03-08",
        ...details,
      };
      const { id } = await admin.mutate("merchants.add", input);
      return { ...input, id, path: `/merchants/${id}` };
    }),

  /** The app's side of /api/v1. Each call returns the answer's body. */
  app: ({ demo }, use) => {
    const headers = { authorization: `Bearer ${demo.apiKey}` };
    const call = (method) => async (path, data) =>
      (await fetch(`${demo.url}/api/v1/${path}`, { method, headers, body: JSON.stringify(data) })).json();
    return use({ get: call("GET"), put: call("PUT"), post: call("POST") });
  },

  /** A new shop that has installed the app, and has subscribed if a plan is named. */
  installShop: ({ app, admin }, use) =>
    use(async (plan) => {
      const domain = `${unique("e2e")}.myshopify.com`;
      await app.put(`merchants/${domain}`, {});
      const [{ id: merchantId }] = (await admin.query("search.all", { q: domain })).merchants;
      const play = (act) => admin.mutate("sandbox.play", { merchantId, act });
      if (plan) {
        await app.post(`merchants/${domain}/subscription`, { plan });
        await play({ action: "approve" });
      }
      await admin.mutate("subscriptions.sync", { merchantId });
      return { domain, path: `/merchants/${merchantId}`, play };
    }),

  demoMerchant: ({ admin }, use) =>
    use(async (q) => `/merchants/${(await admin.query("search.all", { q })).merchants[0].id}`),
});
