import { readFileSync } from "node:fs";
import { csvFile, expect, test } from "./support/fixtures";
import { card, submitDialog } from "./support/screens";

test("finance runs a reconciliation, which repairs a plan and raises a finding, and resolves that", async ({
  page,
  signIn,
  installShop,
}) => {
  const shop = await installShop("Growth");
  await shop.play({ action: "set", webhookMode: "missing" });
  await signIn("finance");
  await page.goto(`/merchants?q=${shop.domain}`);
  await expect(page.getByRole("row")).toHaveCount(2);
  await shop.play({ action: "drift", kind: "foreign_usage" });
  await shop.play({ action: "set", condition: "unpaid" });

  await page.getByRole("button", { name: "Reconcile" }).click();
  await page.getByLabel("A dry run").check();
  await page.getByRole("button", { name: "Start" }).click();
  await expect(card(page, "Report")).toContainText(/To repair.*frozen.*At Shopify, not billed, 12.00 USD/s);

  await page.goto(`/merchants?q=${shop.domain}`);
  await expect(page.getByRole("row").last()).toContainText("On trial");
  await submitDialog(page, "Reconcile", {}, "Start");
  await expect(page.getByText("Done", { exact: true })).toBeVisible();
  await expect(card(page, "Report")).toContainText(/Repaired.*frozen/s);
  await page.getByRole("link", { name: /At Shopify, not billed/ }).click();
  await page.getByRole("button", { name: "At Shopify, not billed" }).click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(/No invoice.*Posted by something else: 12.00 USD/s);
  await dialog.getByLabel("Assigned to").selectOption({ label: "Demo finance" });
  await expect(page.getByText("Assigned.")).toBeVisible();
  await dialog.getByLabel("Note").fill("An old script, now switched off.");
  await dialog.getByRole("button", { name: "Close the finding" }).click();
  await expect(card(page, "Findings").getByRole("row").last()).toContainText("ResolvedDemo finance");

  await page.goto(`/merchants?q=${shop.domain}`);
  await submitDialog(page, "Reconcile", {}, "Start");
  await expect(page.getByText("Nothing to repair, and no new finding")).toBeVisible();
});

test("payouts that are imported again add nothing, and a report's figure leads to what is behind it", async ({
  page,
  signIn,
  demo,
}) => {
  await signIn("finance");
  await page.goto("/reconciliation");
  const exported = await (await fetch(`${demo.sandboxUrl}/partners/1000001/payouts.csv`)).text();
  await page.getByRole("button", { name: "Import payouts" }).click();
  await page
    .getByLabel("Payouts file")
    .setInputFiles(csvFile(exported.split("\r\n").slice(0, 4).join("\r\n"), "payouts.csv"));
  await page.getByRole("dialog").getByRole("button", { name: "Import" }).click();
  await expect(page.getByText("0 rows added, 3 known already")).toBeVisible();

  await page.goto("/reports");
  await page.getByRole("link", { name: "Billed to paid out" }).click();
  const paid = page
    .getByRole("table", { name: "Billed to paid out" })
    .getByRole("row")
    .nth(3)
    .getByRole("cell")
    .nth(3);
  const shown = Number((await paid.innerText()).replace(/\D/g, ""));
  await paid.getByRole("button").click();
  const download = page.waitForEvent("download");
  await page.getByRole("dialog").getByRole("link", { name: "Export" }).click();
  const lines = readFileSync(await (await download).path(), "utf8")
    .trim()
    .split("\r\n")
    .slice(1);
  expect(lines.reduce((total, line) => total + Math.round(100 * line.split(",").at(-2)), 0)).toBe(shown);
});

test("support records a private plan of App Pricing, which is linked once the merchant is on it", async ({
  page,
  signIn,
  installShop,
}) => {
  const shop = await installShop();
  await signIn("support");
  await page.goto(shop.path);
  await submitDialog(page, "Switch to App Pricing", { Reason: "A new shop." }, "Switch");
  await expect(page.getByRole("button", { name: "Switch to Billing API" })).toBeVisible();
  await page.getByRole("link", { name: "Offer a plan" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Launch deal");
  await page.getByRole("button", { name: "Review the offer" }).click();
  await page.getByRole("button", { name: "Record the private plan" }).click();
  await expect(card(page, "Subscription")).toContainText("Handlelaunch-deal");
  await page.getByRole("link", { name: "Sandbox" }).click();
  await page.getByRole("button", { name: "Move to Launch deal" }).click();
  await expect(page.getByText("Done at the sandbox.")).toBeVisible();
  await page.getByRole("link", { name: "Overview" }).click();
  await page.getByRole("button", { name: "Sync now" }).click();
  await expect(page.getByRole("table", { name: "Meters" })).toContainText("success_fee");
  await expect(card(page, "Subscription")).not.toContainText("Handle");
});
