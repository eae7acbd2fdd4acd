// Steps that several specs take through the screens.
import { expect } from "@playwright/test";

export async function dryRun(page, file) {
  await page.getByRole("button", { name: "Import orders" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Orders file").setInputFiles(file);
  await dialog.getByLabel("Who was referred?").selectOption("all");
  await dialog.getByRole("button", { name: "Check the file" }).click();
}

export async function confirmImport(page) {
  await page.getByRole("button", { name: /^Import [\d,]+ order/ }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Import" }).click();
  await expect(page.getByText("The orders are imported.")).toBeVisible();
}

export const invoiceTotal = (page) => page.getByRole("row", { name: /^Total/ });

export const card = (page, title) =>
  page.locator("section").filter({ has: page.getByRole("heading", { name: title, exact: true }) });

/** Waits for the answer, since a reload or a change of cookie could otherwise overtake the request. */
export async function submitWith(button) {
  await button.click();
  await expect(button.page().locator("button[aria-busy=true]")).toHaveCount(0);
}

/** `within` is the page, or the part of it that holds the opening button. */
export async function submitDialog(within, opener, fields, submit = opener) {
  const button = within.getByRole("button", { name: opener });
  await button.click();
  const dialog = button.page().getByRole("dialog");
  for (const [name, value] of Object.entries(fields)) await dialog.getByRole("textbox", { name }).fill(value);
  await submitWith(dialog.getByRole("button", { name: submit }));
}

/** Opens the approval link on screen as the merchant, who has no session here. Returns the merchant's page. */
export async function approveAtSandbox(page, expectedText) {
  const link = await page.getByLabel("Approval link").inputValue();
  const merchant = await page.context().browser().newPage();
  await merchant.goto(link);
  await expect(merchant.getByRole("main")).toContainText(expectedText);
  await merchant.getByRole("button", { name: "Approve" }).click();
  await expect(merchant.getByRole("heading")).toHaveText("The app, in the shop's admin");
  return merchant;
}
