import { expect, test, unique } from "./support/fixtures";
import { approveAtSandbox, card, submitDialog } from "./support/screens";

test("support extends a trial, raises the cap, makes a charge and cancels", async ({
  page,
  signIn,
  installShop,
  app,
}) => {
  const shop = await installShop("Growth");
  const state = () => app.get(`merchants/${shop.domain}`);
  await signIn("support");
  await page.goto(shop.path);

  await submitDialog(page, "Extend the trial", { "Days to add": "7", Reason: "Slow launch." });
  await expect.poll(async () => (await state()).trial.daysLeft).toBe(21);

  await submitDialog(page, "Raise the cap", { "New cap": "1,750.00" }, "Get the approval link");
  await approveAtSandbox(page, "USD 1,750.00");
  await expect.poll(async () => (await state()).usage.cap).toBe("1750.00");

  await page.reload();
  await submitDialog(
    page,
    "One-time charge",
    { "What it is for": "Setup", Amount: "49.50" },
    "Get the approval link",
  );
  await approveAtSandbox(page, "49.50");
  await page.goto(`${shop.path}/billing`);
  await expect(page.getByRole("row", { name: /^Setup/ })).toContainText(/Charged.*49\.50/);

  await page.goto(shop.path);
  await submitDialog(page, "Cancel the subscription", { Reason: "Closing the shop." });
  await expect(card(page, "Subscription")).toContainText("No subscription is in force");
  expect((await state()).hasActivePayment).toBe(false);
});

test("a viewer is told why the actions are closed to them", async ({ page, signIn, installShop }) => {
  const shop = await installShop("Growth");
  await signIn("viewer");
  await page.goto(shop.path);
  await page.getByRole("button", { name: "Cancel the subscription" }).focus();
  await expect(page.getByRole("tooltip")).toContainText("Only support");
});

test("with Shopify down, the page keeps the last known state and gives its age", async ({
  page,
  signIn,
  installShop,
}) => {
  const shop = await installShop("Growth");
  await signIn("support");
  await page.goto(`${shop.path}/sandbox`);
  await page.getByRole("button", { name: "Take Shopify down" }).click();
  await expect(page.getByText("Done at the sandbox.")).toBeVisible();
  await page.getByRole("link", { name: "Overview" }).click();
  await page.getByRole("button", { name: "Sync now" }).click();
  await expect(card(page, "Subscription")).toContainText(/last known state, from .*GrowthActive/);
});

test("a charge that got no answer waits for a person to settle it", async ({ page, signIn, installShop }) => {
  const shop = await installShop("Growth");
  await shop.play({ action: "fault", kind: "lost_request", on: "appPurchaseOneTimeCreate" });
  await signIn("finance");
  await page.goto(shop.path);
  await submitDialog(
    page,
    "One-time charge",
    { "What it is for": "Setup", Amount: "10" },
    "Get the approval link",
  );
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Shopify");

  await page.goto(`/operations?q=${shop.domain}`);
  await page.getByRole("button", { name: "Look at Shopify" }).click();
  await expect(page.getByText("Shopify does not show it as done")).toBeVisible();
  await page.getByRole("button", { name: "Settle" }).click();
  await page.getByLabel("At Shopify").selectOption("not_done");
  await page.getByLabel("How you know").fill("Not in the Partner Dashboard.");
  await page.getByRole("dialog").getByRole("button", { name: "Settle" }).click();
  await expect(page.getByText("No operation matches")).toBeVisible();

  await page.goto(shop.path);
  await expect(card(page, "History")).toContainText("Installed the app");
  await page.getByLabel("Problems only").check();
  await expect(card(page, "History")).toContainText("outcome unknown");
  await expect(card(page, "History")).not.toContainText("Installed the app");
});

test("a new discount code serves as many shops as its limit", async ({ page, signIn, installShop, app }) => {
  const code = unique("ONCE").toUpperCase();
  await signIn("admin");
  await page.goto("/discounts");
  await submitDialog(
    page,
    "New code",
    { Code: code, "Usage limit": "1", "Percent off": "15" },
    "Create the code",
  );
  await expect(page.getByRole("row", { name: code })).toContainText("0 of 1");

  const request = async () =>
    app.post(`merchants/${(await installShop()).domain}/subscription`, {
      plan: "Growth",
      discountCode: code,
    });
  expect((await request()).subscription.discount).toMatchObject({ value: "15" });
  expect((await request()).error.message).toContain("used up");
});
