import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures";
import { approveAtSandbox, card } from "./support/screens";

test("support creates a custom plan, the merchant approves it, and it is active and in the history", async ({
  page,
  signIn,
  installShop,
  app,
}) => {
  const shop = await installShop();
  const name = "Bespoke <b>& Co</b>";
  await signIn("support");
  await page.goto(shop.path);
  await page.getByRole("link", { name: "Offer a plan" }).click();
  await page.getByLabel("Start from").selectOption({ label: "Growth" });
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByLabel("Rate (%)").fill("2.25");
  await page.getByLabel("Take something off the base fee").check();
  await page.getByLabel("Percent off").fill("20");
  await page.getByLabel("Billing intervals").fill("3");

  const baseFee = page.getByLabel("Base fee", { exact: true });
  await baseFee.fill("10000.01");
  await page.getByRole("button", { name: "Review the offer" }).click();
  await expect(baseFee).toHaveAccessibleDescription(/10,000/);
  await baseFee.fill("80");
  await page.getByRole("button", { name: "Review the offer" }).click();

  await expect(page.getByRole("row", { name: /^Base fee/ })).toContainText("80.00 USD every 30 days");
  await page.getByLabel("Reason").fill("Agreed on a call.");
  await page.getByRole("button", { name: "Send the offer" }).dblclick();
  await expect(page.getByText(/It lapses on/)).toBeVisible();
  expect((await app.get(`merchants/${shop.domain}`)).plan).toBeNull();

  const approval = await approveAtSandbox(page, "USD 64.00, 3 times");
  await expect(approval).toHaveURL(new RegExp(`/${shop.domain}/admin/apps/`));

  await page.reload();
  await expect(card(page, "Subscription")).toContainText(`${name}Active80.00 USD every 30 days`);
  await expect(card(page, "Agreed terms")).toContainText("2.25% of the first 3 orders");
  const entries = card(page, "History").getByRole("listitem");
  await expect(entries.filter({ hasText: `Offer of ${name}: accepted by Shopify` })).toHaveText([
    /Agreed on a call.*Demo support · dashboard/,
  ]);
  await expect(entries.filter({ hasText: `${name} was approved by the merchant` })).toHaveCount(1);
  expect(await app.get(`merchants/${shop.domain}`)).toMatchObject({
    hasActivePayment: true,
    plan: { name, baseFee: "80.00" },
    subscription: { status: "active", isCustom: true },
  });

  const download = page.waitForEvent("download");
  await card(page, "History").getByRole("link", { name: "Export" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toContain(
    `${name} was approved by the merchant`,
  );
});

test("a change of plan is compared with the old one, and can be withdrawn", async ({
  page,
  signIn,
  installShop,
}) => {
  const shop = await installShop("Growth");
  await signIn("support");
  await page.goto(shop.path);
  await page.getByRole("link", { name: "Change plan" }).click();
  await page.getByLabel("Start from").selectOption({ label: "Scale" });
  await page.getByRole("button", { name: "Review the offer" }).click();
  await expect(page.getByRole("row", { name: /^Base fee/ }).getByRole("cell")).toHaveText([
    "Base fee",
    "59.00 USD every 30 days",
    "249.00 USD every 30 days",
  ]);
  await page.getByRole("button", { name: "Send the offer" }).click();
  await page.getByRole("button", { name: "Withdraw" }).click();
  await page.getByRole("button", { name: "Withdraw the offer" }).click();
  await expect(page.getByLabel("Approval link")).toBeHidden();
  await expect(card(page, "Subscription")).toContainText("GrowthActive");
});

test("the return address can be replayed, and takes no destination from the request", async ({
  installShop,
  app,
  playwright,
  demo,
}) => {
  const { domain } = await installShop("Growth");
  const before = await app.get(`merchants/${domain}`);
  const stranger = await playwright.request.newContext({ baseURL: demo.url });
  for (const query of ["", "?shop=other.myshopify.com&host=bG9jYWxob3N0OjE&return_url=//localhost:1"]) {
    const response = await stranger.get(`/api/billing/return/${before.subscription.id}${query}`, {
      maxRedirects: 0,
    });
    expect(response.headers().location).toMatch(
      new RegExp(`^${demo.sandboxUrl}/shops/${domain}/admin/apps/[\\w-]+$`),
    );
  }
  expect(await app.get(`merchants/${domain}`)).toEqual({ ...before, syncedAt: expect.any(String) });
});
