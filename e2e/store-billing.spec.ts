import { addDays, isoDay } from "@/domain/time";
import { expect, test } from "./support/fixtures";
import { card, submitDialog, submitWith } from "./support/screens";

// It moves the clock, which cannot go back, so a spec that sorts after it must not need the demo's own day.

test("a shopper's declined payment recovers, and a pre-order's balance is collected", async ({
  page,
  signIn,
  installShop,
  admin,
  demo,
}) => {
  const shop = await installShop();
  const dialog = page.getByRole("dialog");
  await signIn("finance");
  await page.goto(shop.path);
  await expect(page.getByRole("link", { name: "Overview" })).toBeVisible();
  await expect(page.getByRole("link", { name: "Store billing" })).toHaveCount(0);
  await page.getByRole("button", { name: "Set up" }).click();
  await dialog.getByLabel("Who charges the shoppers").selectOption("tallyhouse");
  await expect(dialog).toContainText("Stop the app's own billing");
  await submitWith(dialog.getByRole("button", { name: "Save" }));

  await signIn("support");
  await page.getByRole("link", { name: "Pre-orders" }).click();
  await page.getByRole("button", { name: "New selling plan" }).click();
  await dialog.getByLabel("Name", { exact: true }).fill("Early <b>bird</b>");
  await dialog.getByLabel("At another price").check();
  await dialog.getByLabel("Value").fill("20");
  await dialog.getByLabel("The rest is due").selectOption("time_after_checkout");
  await dialog.getByLabel("Days after checkout").fill("1");
  await dialog.getByRole("button", { name: "Create the plan" }).click();
  await expect(page.getByRole("table", { name: "Selling plans" })).toContainText(
    /Early <b>bird<\/b>.*20% off10%/,
  );
  await shop.play({ action: "pre_order", shopper: 2, price: "100" });
  await shop.play({ action: "pre_order", shopper: 3, price: "50" });
  await shop.play({ action: "card", shopper: 3, card: "declined" });
  const balance = page.getByRole("table", { name: "Balances" });
  await page.getByRole("button", { name: "Sync" }).click();
  await expect(balance).toContainText(/Scheduled.*72\.00 USD/);

  await shop.play({ action: "card", shopper: 1, card: "declined" });
  await page.getByRole("link", { name: "Subscriptions" }).click();
  await page.getByRole("button", { name: "New contract" }).click();
  await dialog.getByLabel("Customer id").fill("1");
  await dialog.getByLabel("Variant id").fill("1010");
  await dialog.getByLabel("Price each").fill("25");
  await dialog.getByLabel("Least cycles").fill("2");
  // Billing is at noon UTC. Whatever the hour is, tomorrow's is yet to come, and less than two days away.
  const tomorrow = addDays((await admin.query("staff.me")).now, 1);
  await dialog.getByLabel("First billing").fill(isoDay(tomorrow));
  await expect(dialog.getByRole("list", { name: "What will happen" })).toContainText(
    "Tallyhouse charges 25.00 USD every month",
  );
  await dialog.getByRole("button", { name: "Create the contract" }).click();
  const attempts = card(page, "Billing attempts");
  await expect(attempts).toContainText("Nothing has been billed yet");

  await admin.mutate("sandbox.moveClock", { days: 2 });
  await expect(attempts).toContainText("Card declined", { timeout: 60_000 });
  await expect(page.getByText("The next try is at")).toBeVisible();
  await expect.poll(async () => (await fetch(`${demo.sandboxUrl}/mail`)).text()).toContain("was declined");
  await shop.play({ action: "card", shopper: 1, card: "good" });
  await admin.mutate("sandbox.moveClock", { days: 1 });
  await expect(attempts.getByRole("row")).toHaveText([/Cycle/, /PaidOrder/, /Failed/], { timeout: 60_000 });
  await expect(page.getByRole("button", { name: "Cancel the contract" })).toBeDisabled();
  await submitDialog(page, "Skip a cycle", { Reason: "Away that month" });
  await expect(card(page, "History")).toContainText(/Cycle 2 of contract \d+ is skipped/);
  const contract = page.url();
  const [, contractId] = /of contract (\d+)/.exec(await card(page, "History").innerText());

  await page.getByRole("link", { name: "Store billing" }).click();
  await expect(card(page, "Shoppers' payments")).toContainText(/50%1 of 2 attempts.*100%1 of 1 failed cycle/);
  await page.getByRole("link", { name: "Pre-orders" }).click();
  await expect(balance).toContainText(/Collected.*72\.00 USD/);
  const declined = balance.getByRole("row", { name: /Failed.*36\.00 USD/ });
  await submitDialog(declined, "Set aside", { Reason: "The merchant rings them" });
  await expect(declined).toContainText("Failed Set aside");

  await page.keyboard.press("ControlOrMeta+k");
  await page.getByRole("combobox").fill(`gid://shopify/SubscriptionContract/${contractId}`);
  await page.getByRole("option", { name: `Contract ${contractId}` }).click();
  await expect(page).toHaveURL(contract);
});
