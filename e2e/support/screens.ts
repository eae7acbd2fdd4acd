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
