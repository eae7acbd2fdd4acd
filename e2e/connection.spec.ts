import { createHmac, randomUUID } from "node:crypto";
import { csvFile, expect, test, unique } from "./support/fixtures";
import { submitDialog } from "./support/screens";

test("an API key works until an admin revokes it", async ({ page, signIn, request }) => {
  const name = unique("key");
  await signIn("admin");
  await page.goto("/settings");
  await expect(page.getByRole("row", { name: /^Admin API/ })).toContainText("Works");
  await submitDialog(page, "New key", { Name: name }, "Create the key");
  const key = await page.getByRole("textbox", { name: "API key" }).inputValue();
  const status = async () =>
    (await request.get("/api/v1/plans", { headers: { authorization: `Bearer ${key}` } })).status();
  expect(await status()).toBe(200);

  await page.reload();
  await page.getByRole("row", { name }).getByRole("button", { name: "Revoke" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
  await expect.poll(status).toBe(401);
});

test("an existing app's merchants come in from a file", async ({ page, signIn, app }) => {
  const domain = `${unique("e2e")}.myshopify.com`;
  await signIn("admin");
  await page.goto("/settings");
  await page.getByRole("button", { name: "Bring in merchants" }).click();
  const upload = async (rows) => {
    await page.getByLabel("Merchants file").setInputFiles(csvFile(`Domain,Name\n${rows}`, "merchants.csv"));
    await page.getByRole("button", { name: "Bring them in" }).click();
  };
  await upload(`${domain},Old Friend\nshop.example,Stranger\n`);
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Row 3");
  await upload(`${domain},Old Friend\n`);
  await expect(page.getByText("1 merchant brought in")).toBeVisible();
  await expect.poll(async () => (await app.get(`merchants/${domain}`)).syncedAt).not.toBeNull();
});

test("a webhook needs Shopify's signature, and one that cannot be read waits as a dead letter", async ({
  page,
  signIn,
  installShop,
  demo,
  request,
}) => {
  const { domain } = await installShop();
  const deliver = async (secret) => {
    const body = '{"id": 1}';
    const headers = {
      "x-shopify-topic": "orders/create",
      "x-shopify-shop-domain": domain,
      "x-shopify-webhook-id": randomUUID(),
      "x-shopify-hmac-sha256": createHmac("sha256", secret).update(body).digest("base64"),
    };
    return (await request.post("/api/webhooks/shopify", { headers, data: Buffer.from(body) })).status();
  };
  expect([await deliver("wrong"), await deliver(demo.webhookSecret)]).toEqual([401, 200]);

  await signIn("admin");
  const row = page.getByRole("row", { name: domain });
  await expect(async () => {
    await page.goto(`/webhooks?q=${domain}`);
    await expect(row).toContainText("Missing or malformed", { timeout: 3000 });
  }).toPass();
  await row.getByRole("button", { name: "Replay" }).click();
  await expect(page.getByText("Replaying 1 webhook.")).toBeVisible();
  // The row leaves the list while it is replayed, and would take an open dialog with it.
  await expect(async () => {
    await page.reload();
    await expect(row).toContainText("Dead", { timeout: 3000 });
  }).toPass();
  await row.getByRole("button", { name: "Discard" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Discard" }).click();
  await expect(row).toBeHidden();
});

test("the app is told of a new plan, and the log shows it", async ({ page, signIn, installShop }) => {
  const { domain } = await installShop("Growth");
  await signIn("viewer");
  const newest = page.getByRole("row", { name: domain }).first();
  await expect(async () => {
    await page.goto(`/deliveries?q=${domain}`);
    await expect(newest).toContainText("Delivered", { timeout: 3000 });
  }).toPass({ timeout: 30_000 });
  await newest.getByText("merchant.changed", { exact: true }).click();
  await expect(newest.getByText('"plan":"Growth"')).toBeVisible();
});
