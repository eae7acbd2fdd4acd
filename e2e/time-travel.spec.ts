// The clock cannot go back, so this file is named to run last.
import { expect, test } from "./support/fixtures";
import { card, submitDialog } from "./support/screens";

test("the clock moves past a trial, and the sweep finds the first charge", async ({
  page,
  signIn,
  installShop,
}) => {
  const shop = await installShop("Growth");
  await signIn("admin");
  await page.goto(shop.path);
  await submitDialog(page, "Move the clock", { "Days forward": "15" });
  await expect(async () => {
    await page.reload();
    await expect(card(page, "History")).toContainText(/Growth renewed for .*: 59\.00 USD/, {
      timeout: 3000,
    });
  }).toPass();
  await page.getByRole("link", { name: "Sandbox" }).click();
  await expect(page.getByRole("row", { name: /Growth/ })).toHaveText([/59\.00/]);
});
