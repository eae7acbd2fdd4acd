import { readFileSync } from "node:fs";
import { extractText } from "unpdf";
import { SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";
import { csvFile, expect, signInWith, test, unique } from "./support/fixtures";
import { confirmImport, dryRun, invoiceTotal } from "./support/screens";

const EXPORT = csvFile(toCsv(SHOPIFY_EXPORT));

test("finance signs in, adds a merchant, imports their orders and checks the preview", async ({
  page,
  demo,
}) => {
  await page.goto("/merchants");
  await signInWith(page, demo.login("finance"));

  await page.getByRole("button", { name: "Add a merchant" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill("Made-up Garden Tools");
  await dialog.getByLabel("Shop domain").fill(unique("garden"));
  await dialog.getByLabel("Plan").selectOption({ label: "Growth · 59.00 USD every 30 days + 3.5%" });
  await dialog.getByLabel("Bill from").fill("2026-03-01");
  await dialog.getByLabel("Trial ends").fill("2026-03-08");
  await dialog.getByRole("button", { name: "Add the merchant" }).click();
  await expect(page.getByRole("heading", { name: "Made-up Garden Tools" })).toBeVisible();

  await dryRun(page, EXPORT);
  await expect(page.getByRole("button", { name: "Added 9" })).toBeVisible();
  await confirmImport(page);

  await page.getByRole("link", { name: "Preview the invoice" }).click();
  await page.getByLabel("Period", { exact: true }).selectOption({ label: "8 Mar 2026 – 6 Apr 2026" });
  await expect(invoiceTotal(page)).toContainText("97.50 USD");
  const row = (name) => page.getByRole("row", { name });
  await expect(row(/^Base fee/)).toContainText("59.00 USD");
  await expect(row(/^Success fee/)).toContainText(/1,100.00 USD from 5 orders.*38.50 USD/);
  await expect(row(/^#5004/).getByRole("cell")).toContainText([
    "#5004",
    "17 Mar 2026, 13:00 UTC",
    /\w{8}/,
    "1",
    "Charged",
    "150.00 USD",
    "5.25 USD",
  ]);
  await expect(row(/^#5007/)).toContainText("4Past the first orders");

  await test.step("one click leads from the fee to its orders", async () => {
    await row(/^Success fee/)
      .getByRole("button")
      .click();
    await expect(row(/^#/)).toHaveCount(5);
  });

  await test.step("the downloads hold the same figures", async () => {
    const download = async (name) => {
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name }).click(),
      ]);
      return readFileSync(await file.path());
    };
    expect((await download("CSV")).toString()).toContain("total,Made-up Garden Tools,97.50,USD");
    expect((await extractText(new Uint8Array(await download("PDF")), { mergePages: true })).text).toContain(
      "Total 97.50 USD",
    );
  });

  await test.step("a what-if survives a reload, and a bad one is explained", async () => {
    await page.getByLabel("Rate (%)").fill("2");
    await page.getByLabel("First orders").fill("4");
    await expect(invoiceTotal(page)).toContainText("105.00 USD");
    await expect(page).toHaveURL(/first=4/);
    await page.reload();
    await expect(page.getByRole("region", { name: "What if" })).toContainText("97.50 USDDifference+7.50 USD");
    await page.getByLabel("Rate (%)").fill("200");
    await expect(page.getByText("A rate is at most 100%.")).toBeVisible();
  });
});

test("importing again changes nothing, and undoing takes the fee away", async ({
  page,
  signIn,
  addMerchant,
}) => {
  const { path } = await addMerchant();
  await signIn("finance");
  await page.goto(path);
  await dryRun(page, EXPORT);
  await confirmImport(page);
  const imported = page.url();

  await dryRun(page, EXPORT);
  await expect(page.getByRole("button", { name: "Unchanged 9" })).toBeVisible();
  await expect(page.getByRole("button", { name: "Import 0 orders" })).toBeDisabled();

  await page.goto(imported);
  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByRole("button", { name: "Undo the import" }).click();
  await expect(page.getByText("This import was undone")).toBeVisible();
  await page.goto(`${path}/preview?period=0`);
  await expect(invoiceTotal(page)).toContainText("59.00 USD");
});

test("staff correct the mapping, settle a date, leave out a bad row and add a missing rate", async ({
  page,
  signIn,
  addMerchant,
}) => {
  const { path } = await addMerchant();
  await signIn("finance");
  await page.goto(path);
  await dryRun(
    page,
    csvFile("Ref;Customer;Date;Goods;Currency\n1;a;03/04/2026;1.000,00;NOK\n2;b;03/04/2026;viel;NOK"),
  );
  const checkAgain = page.getByRole("button", { name: "Check again" });

  await expect(
    page.getByText("No column was recognised for the order's id or name and the subtotal or total."),
  ).toBeVisible();
  await page.getByLabel("Order id").selectOption({ label: "Ref" });
  await page.getByLabel("Subtotal").selectOption({ label: "Goods" });
  await checkAgain.click();
  await expect(
    page.getByText('Row 2, column Date: "03/04/2026" could be 3 Apr 2026 or 4 Mar 2026'),
  ).toBeVisible();
  await page.getByLabel("Dates such as").selectOption("day-first");
  await checkAgain.click();
  await expect(page.getByRole("row", { name: '3 Goods "viel" is not a number.' })).toBeVisible();

  await page.getByLabel("Amounts such as").selectOption("comma");
  await expect(page.getByRole("button", { name: "Import 1 order" })).toBeDisabled();
  await checkAgain.click();
  await page.getByRole("button", { name: "Import 1 order" }).click();
  const confirm = page.getByRole("dialog").getByRole("button", { name: "Import" });
  await confirm.click();
  await expect(page.getByText("Agree to leave out the 1 rejected row")).toBeVisible();
  await page.getByLabel("Leave out the 1 rejected row").check();
  await confirm.click();
  await expect(page.getByText("The orders are imported.")).toBeVisible();

  await page.goto(`${path}/preview?period=0`);
  await expect(page.getByText("No NOK to USD rate for 3 Apr 2026")).toBeVisible();
  await expect(invoiceTotal(page)).toContainText("Blocked");
  await page.getByRole("button", { name: "Add the rate" }).click();
  await page.getByRole("dialog").getByLabel("Rate").fill("0.1");
  await page.getByRole("button", { name: "Set the rate" }).click();
  await expect(invoiceTotal(page)).toContainText("62.50 USD");
});

test("the calculator gives the same fee, and stores no order", async ({ page, signIn, admin }) => {
  await signIn("viewer");
  await page.goto("/calculator");
  await page
    .getByLabel("Orders file")
    .setInputFiles(csvFile(toCsv(SHOPIFY_EXPORT).replaceAll("#5", "#calc5")));
  await page.getByRole("button", { name: "Calculate" }).click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText(
    "Fee at 3.5%38.50 USDBase1,100.00 USDOrders charged5Orders read9",
  );
  await expect(page.getByRole("row", { name: /^#calc5008/ })).toContainText("Unattributed");
  expect((await admin.query("search.all", { q: "#calc5008" })).orders).toEqual([]);

  await page
    .getByLabel("Orders file")
    .setInputFiles(
      csvFile("Order,Email,Date,Total\n1,a@shop.example,2026-03-01,100\n2,a@shop.example,soon,100"),
    );
  await page.getByRole("button", { name: "Calculate" }).click();
  await expect(page.getByRole("row", { name: '3 Date "soon" is not a date.' })).toBeVisible();
  await page.getByRole("button", { name: "Go on without" }).click();
  await expect(page.getByRole("region", { name: "Result" })).toContainText("3.50 USD");
});
