import { expect, test } from "./support/fixtures";
import { approveAtSandbox, card } from "./support/screens";

test("finance defines a bundle, support offers it, and its add-ons are active once the merchant approves", async ({
  page,
  signIn,
  installShop,
  app,
}) => {
  const dialog = page.getByRole("dialog");
  const save = (what) => dialog.getByRole("button", { name: `Save the ${what}` }).click();
  const needs = (name) => dialog.getByRole("group", { name: "Needs" }).getByLabel(name).check();
  await signIn("finance");
  await page.goto("/add-ons");
  for (const [name, price] of [
    ["Gamma", "20"],
    ["Beta", "40"],
    ["Alpha", "60"],
  ]) {
    await page.getByRole("button", { name: "New add-on" }).click();
    await dialog.getByLabel("Name", { exact: true }).fill(name);
    await dialog.getByLabel("Price", { exact: true }).fill(price);
    await dialog.getByLabel("Features").fill(name.toLowerCase());
    if (name === "Alpha") await dialog.getByLabel("Stock").fill("1");
    if (name !== "Gamma") await needs(name === "Alpha" ? "Beta" : "Gamma");
    await save("add-on");
    await expect(page.getByRole("button", { name: `Edit ${name}` })).toBeVisible();
  }

  await page.getByRole("button", { name: "Edit Gamma" }).click();
  await needs("Alpha");
  await save("add-on");
  await expect(dialog.getByRole("alert")).toHaveText("This makes a cycle: Gamma → Alpha → Beta → Gamma.");
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "New bundle" }).click();
  await dialog.getByLabel("Name", { exact: true }).fill("Greek <i>set</i>");
  for (const label of ["Alpha", "Beta", "Gamma"]) {
    await dialog.getByRole("button", { name: "Add an item" }).click();
    await dialog.getByLabel("Add-on", { exact: true }).last().selectOption({ label });
  }
  await dialog.getByLabel("Price", { exact: true }).fill("99");
  await save("bundle");
  await expect(page.getByRole("row", { name: /^Greek/ })).toContainText("99.00 USD for all");

  const shop = await installShop();
  await signIn("support");
  await page.goto(`${shop.path}/offer`);
  await page.getByLabel("Start from").selectOption({ label: "Growth" });
  await page.getByLabel("Alpha", { exact: true }).check();
  await expect(page.getByText("Alpha needs Gamma, through Beta.")).toBeVisible();
  await page.getByLabel("Alpha", { exact: true }).uncheck();
  await page.getByLabel("Greek <i>set</i>").check();
  await expect(page.getByRole("table", { name: "Add-on lines" }).getByRole("row")).toHaveText([
    /Line/,
    /60.00 USD49.50/,
    /40.00 USD33.00/,
    /20.00 USD16.50/,
  ]);
  await page.getByRole("button", { name: "Review the offer" }).click();
  await page.getByRole("button", { name: "Send the offer" }).click();

  const rows = card(page, "Add-ons").getByRole("row");
  await expect(rows).toHaveText([/Add-on/, /Reserved/, /Reserved/, /Reserved/]);
  expect(
    (await app.post("bundles/resolve", { bundles: [{ bundle: "greek-i-set-i" }] })).violations,
  ).toMatchObject([{ code: "sold_out", subject: "alpha" }]);

  await approveAtSandbox(page, "USD 158.00");
  await expect(rows).toHaveText([/Add-on/, /Alpha.*Active/, /Beta.*Active/, /Gamma.*Active/]);
  expect((await app.get(`merchants/${shop.domain}`)).entitlements.features).toEqual([
    "referrals",
    "analytics",
    "alpha",
    "beta",
    "gamma",
  ]);
  await page.goto(`/deliveries?q=${shop.domain}`);
  await expect(page.getByRole("row").filter({ hasText: /entitlement\.granted.*Delivered/ })).toHaveCount(3);
});
