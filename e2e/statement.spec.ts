import { readFileSync } from "node:fs";
import { expect, test } from "./support/fixtures";
import { card } from "./support/screens";

test("finance reads a merchant's statement, exports it, and follows a movement and a charge to their invoice", async ({
  page,
  signIn,
  admin,
}) => {
  const { rows } = await admin.query("invoices.list", { status: "collected", sort: "amount", desc: true });
  const { merchantId, number } = rows.find(({ isDirect, collected }) => !isDirect && collected > 0);
  const name = `INV-${String(number).padStart(6, "0")}`;
  await signIn("finance");
  await page.goto(`/merchants/${merchantId}/billing`);
  await card(page, "Charges").getByRole("link", { name }).first().click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText(name);

  await page.goto(`/merchants/${merchantId}`);
  await page.getByRole("link", { name: "Statement" }).click();
  const newest = card(page, "Statement").getByRole("row").nth(1);
  const closing = (await newest.getByRole("cell").last().innerText()).replace(/[^\d.]/g, "");
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "CSV" }).click();
  const csv = readFileSync(await (await download).path(), "utf8");
  expect(csv).toMatch(new RegExp(`,Invoice,${name},.*Closing balance,,,-?${closing},`, "s"));

  await page
    .getByRole("link", { name: /^Invoice INV-/ })
    .first()
    .click();
  await expect(page.getByRole("heading", { level: 1 })).toContainText("INV-");
});
