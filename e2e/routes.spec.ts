import { readFileSync, statSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { expect, test } from "./support/fixtures";

// Every page and route that needs no session. Any other that the build holds must turn a stranger away.
const OPEN = [
  "/_not-found",
  "/_global-error",
  "/api/auth/[...nextauth]",
  "/api/billing/return/[id]",
  "/api/health",
  "/api/live",
  "/set-password",
  "/sign-in",
];

// Which names each role may use under the first three is walked in src/server/api/permissions.test.ts.
const SAMPLES = {
  "/api/trpc/[trpc]": ["GET", "/api/trpc/merchants.list"],
  "/api/downloads/[name]": ["GET", "/api/downloads/merchants.csv"],
  "/api/uploads/[name]": ["POST", "/api/uploads/fees"],

  "/api/webhooks/shopify": ["POST", "/api/webhooks/shopify"],
  "/api/webhooks/payments": ["POST", "/api/webhooks/payments"],
};

const builtRoutes = () =>
  Object.values(JSON.parse(readFileSync(".next/app-path-routes-manifest.json", "utf8")));
const withUnknownIds = (route) => route.replace(/\[\w+\]/g, "018f0000-0000-7000-8000-000000000000");

test("every page and route of the build is closed to a stranger", async ({ playwright, demo }) => {
  const stranger = await playwright.request.newContext({ baseURL: demo.url });
  const routes = builtRoutes().filter((route) => !OPEN.includes(route));
  expect(routes).toEqual(expect.arrayContaining(["/", "/staff", ...Object.keys(SAMPLES)]));

  for (const route of [...routes, "/api/v1/plans"]) {
    const [method, path] = SAMPLES[route] ?? ["GET", withUnknownIds(route)];
    const response = await stranger.fetch(path, { method, maxRedirects: 0 });
    const answer = `${response.status()} ${response.headers().location?.split("?")[0] ?? ""}`.trim();
    expect(answer, route).toBe(route.startsWith("/api/") ? "401" : "307 /sign-in");
  }
});

test("every page of the build is served with one title, which no other has", async ({
  request,
  sessionOf,
}) => {
  const admin = await sessionOf("admin");
  const routesByTitle = new Map();
  for (const route of builtRoutes().filter((route) => !/^\/(api\/|_global-error)/.test(route))) {
    const response = await (OPEN.includes(route) ? request : admin).get(withUnknownIds(route));
    const titles = (await response.text()).match(/(?<=<title>)[^<]+/g) ?? [];
    expect(titles, route).toHaveLength(1);
    expect(routesByTitle.get(titles[0]), `the title of ${route} is taken`).toBeUndefined();
    routesByTitle.set(titles[0], route);
  }
  expect(routesByTitle.get("Plans · Tallyhouse")).toBe("/plans");
});

test("a page of another origin cannot act with a member of staff's cookie", async ({ page, signIn }) => {
  await signIn("admin");
  for (const path of ["/api/trpc/staff.invite", "/api/uploads/fees"]) {
    const response = await page.request.post(path, { headers: { origin: "http://localhost:1" }, data: {} });
    expect([response.status(), (await response.json()).error.message]).toEqual([
      403,
      "This request came from another site.",
    ]);
  }
});

test("an upload past the limit is refused before its body is sent", async ({ page, signIn, demo }) => {
  await signIn("finance");
  const cookie = (await page.context().cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  const upload = httpRequest(`${demo.url}/api/uploads/orders`, {
    method: "POST",
    headers: { cookie, "content-length": 600 * 2 ** 20 },
  });
  upload.flushHeaders();
  const response = await new Promise((answered) => upload.once("response", answered));
  upload.destroy();
  expect(response.statusCode).toBe(413);
});

test("opening a page fetches no other page", async ({ page, signIn }) => {
  const prefetched = [];
  page.on(
    "request",
    (request) => request.headers()["next-router-prefetch"] && prefetched.push(request.url()),
  );
  await signIn("viewer");
  await page.goto("/plans", { waitUntil: "networkidle" });
  expect(prefetched).toEqual([]);
});

test("demo.json is private to its owner", ({ demo }) => {
  expect(statSync(`${demo.dataDir}/demo.json`).mode & 0o777).toBe(0o600);
  for (const { password } of demo.logins) expect(demo.server.stdout).toContain(password);
});

test("a page runs no script but its own, and every answer names its request", async ({
  playwright,
  browser,
  demo,
}) => {
  const page = await browser.newPage();
  await page.route("**/sign-in", async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: (await response.text()).replace("</body>", "<script>window.isInjected = true</script>$&"),
    });
  });
  await page.goto(`${demo.url}/sign-in`);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("Fill this in.").first()).toBeVisible();
  expect(await page.evaluate(() => window.isInjected)).toBeUndefined();
  await page.close();

  const stranger = await playwright.request.newContext({ baseURL: demo.url });
  const response = await stranger.get("/api/v1/plans?q=typed", {
    headers: { "x-request-id": "from-the-app", authorization: "Bearer th_secret" },
  });
  expect(response.headers()["x-request-id"]).toBe("from-the-app");
  await expect
    .poll(() => demo.server.stdout)
    .toContain('"requestId":"from-the-app","method":"GET","path":"/api/v1/plans","status":401');
  expect(demo.server.stdout).not.toMatch(/th_secret|q=typed/);
});
