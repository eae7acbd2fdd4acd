import { csvFile, expect, test, unique } from "./support/fixtures";

test("the demo has about 60 merchants, and its inbox leads to what needs a person", async ({
  page,
  signIn,
  admin,
}) => {
  expect((await admin.query("merchants.list", { q: "made-up-" })).total).toBeGreaterThanOrEqual(60);
  await signIn("viewer");
  await page.goto("/");
  await page
    .getByRole("link", { name: /Preview blocked Thistle & Tweed/ })
    .first()
    .click();
  await expect(page.getByText("A missing exchange rate blocks this invoice.")).toBeVisible();
  await page.getByRole("button", { name: "Add the rate" }).focus();
  await expect(page.getByRole("tooltip")).toHaveText("Only finance and admin staff can set exchange rates.");
});

test("the list keeps its search, order and page in the address", async ({ page, signIn }) => {
  await signIn("viewer");
  await page.goto("/merchants");
  const first = page.getByRole("row").nth(1);
  await page.getByRole("searchbox").pressSequentially("made-up-");
  await expect(page).toHaveURL(/q=made-up-/);
  await page.getByRole("button", { name: "Orders" }).click();
  await page.getByRole("button", { name: "Orders" }).click();
  await expect(first).toContainText("Birch & Bramble Outfitters");
  await page.getByRole("button", { name: "Next page" }).click();
  await expect(page).toHaveURL(/page=2/);
  await page.reload();
  await expect(page.getByText(/^26–50 of/)).toBeVisible();
  await page.getByLabel("Status").selectOption("no_plan");
  await expect(page.getByRole("row", { name: /Nimbus Sleepwear/ })).toContainText("No plan");
});

test("support finds a merchant from the keyboard and leaves a note, which stays text", async ({
  page,
  signIn,
  addMerchant,
}) => {
  const name = '<img src=x onerror="throw 1"> & Sons';
  await addMerchant({ name, shopId: "820982911946154508" });
  await signIn("support");
  await page.goto("/");
  await expect(page.getByRole("link", { name: /Trial ending/ }).first()).toBeVisible();
  await page.keyboard.press("ControlOrMeta+k");
  await page.getByRole("combobox").fill("gid://shopify/Shop/820982911946154508");
  await expect(page.getByRole("option", { selected: true })).toContainText(name);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);

  const note = "<script>throw 2</script> asked for a copy";
  await page.getByLabel("Leave a note").fill(note);
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(page.getByRole("listitem").first()).toContainText(`${note} Note by Demo support`);
  await expect(page.getByLabel("Leave a note")).toBeEmpty();
});

test("finance makes a plan and edits it, and the merchant keeps the agreed terms until new ones are recorded", async ({
  page,
  signIn,
  admin,
  addMerchant,
}) => {
  const name = unique("Plan");
  await signIn("finance");
  await page.goto("/plans");
  await page.getByRole("link", { name: "New plan" }).click();
  await page.getByLabel("Name", { exact: true }).fill("growth");
  await page.getByLabel("Base fee").fill("10.005");
  await page.getByLabel("Rate (%)").fill("4");
  await page.getByRole("button", { name: "Add a meter" }).click();
  await page.getByLabel("Meter", { exact: true }).fill("generations");
  await page.getByLabel("Price per extra unit").fill("0.05");
  await page.getByRole("button", { name: "Add a tier" }).click();
  await page.getByLabel("Extra units up to").fill("100");
  await page.getByLabel("Price per extra unit").first().fill("0.10");
  await expect(page.getByText("150 units past the allowance cost 12.50 USD.")).toBeVisible();
  await page.getByLabel("Features").fill("api, reports");
  const create = page.getByRole("button", { name: "Create the plan" });
  await create.click();
  await expect(page.getByLabel("Base fee")).toHaveAccessibleDescription("USD has 2 decimal places.");
  await page.getByLabel("Base fee").fill("10");
  await create.click();
  await expect(page.getByLabel("Name", { exact: true })).toHaveAccessibleDescription(
    "Another plan has this name.",
  );
  await page.getByLabel("Name", { exact: true }).fill(name);
  await create.click();

  await page.getByRole("link", { name }).click();
  const planId = (await admin.query("plans.list")).find((plan) => plan.name === name).id;
  const { path } = await addMerchant({ planId });
  await page.getByLabel("Base fee").fill("20");
  await page.getByRole("button", { name: "Save the plan" }).click();
  await expect(page.getByRole("row", { name })).toContainText("20.00 USD");

  await page.goto(path);
  const terms = page.getByRole("region", { name: "Agreed terms" });
  await expect(terms).toContainText(/10.00 USD every 30 days.*4% of the first 3 orders.*api, reports/);
  await terms.getByRole("button", { name: "Change" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Plan").selectOption(planId);
  await dialog.getByLabel("Negotiated terms").check();
  await dialog.getByLabel("Rate (%)").fill("3");
  await dialog.getByLabel("Reason").fill("Matched an offer");
  await dialog.getByRole("button", { name: "Record the terms" }).click();
  await expect(terms).toContainText(/10.00 USD every 30 days.*3% of the first 3 orders/);
});

test("finance imports exchange rates and removes one", async ({ page, signIn }) => {
  await signIn("finance");
  await page.goto("/exchange-rates?q=SEK");
  await expect(page.getByText("No rate matches")).toBeVisible();
  await page.getByRole("button", { name: "Import rates" }).click();
  await page.getByLabel("Rates file").setInputFiles(csvFile("Date;From;To;Rate\n13.01.2026;SEK;USD;0,0912"));
  await page.getByRole("button", { name: "Import the rates" }).click();
  await expect(page.getByRole("row", { name: /13 Jan 2026/ })).toContainText("0.0912");
  await page.getByRole("button", { name: "Remove the SEK to USD rate" }).click();
  await page.getByRole("button", { name: "Remove", exact: true }).click();
  await expect(page.getByText("No rate matches")).toBeVisible();
});

test("a lost connection keeps what was typed, and a missing merchant is explained", async ({
  page,
  signIn,
  addMerchant,
}) => {
  await signIn("support");
  await page.goto((await addMerchant()).path);
  await page.getByLabel("Leave a note").fill("Worth keeping");
  await page.context().setOffline(true);
  await page.getByRole("button", { name: "Add the note" }).click();
  await expect(page.getByText("Tallyhouse cannot be reached").first()).toBeVisible();
  await page.context().setOffline(false);
  await page.getByRole("button", { name: "Add the note" }).click();
  await expect(page.getByRole("listitem").filter({ hasText: "Worth keeping" })).toHaveCount(1);

  await page.goto("/merchants/018f0000-0000-7000-8000-000000000000");
  await expect(page.getByText("This merchant does not exist.")).toBeVisible();
});
