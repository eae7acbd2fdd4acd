import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "./support/fixtures";

const require = createRequire(import.meta.url);
const AXE = readFileSync(require.resolve("axe-core/axe.min.js"), "utf8");
const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

const LOOKS = [
  { colorScheme: "dark", width: 390, height: 844 },
  { colorScheme: "light", width: 1440, height: 900 },
];

async function violationsOn(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  return page.evaluate(async (runOnly) => {
    const { violations } = await window.axe.run({ runOnly, resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
  }, WCAG);
}

/** In both looks, without loading the page again. */
async function check(page) {
  await expect(page.getByRole("heading", { includeHidden: true }).first()).toBeAttached();
  for (const { colorScheme, ...viewport } of LOOKS) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
    await expect(page.locator("html")).toHaveCSS("color-scheme", colorScheme);
    const where = `${page.url()}, ${colorScheme}`;
    expect.soft(await violationsOn(page), where).toEqual([]);
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    expect.soft(overflow, `${where} scrolls sideways`).toBeLessThanOrEqual(0);
  }
}

async function visit(page, ...paths) {
  for (const path of paths) {
    await page.goto(path);
    await check(page);
  }
}

async function open(page, button, expectedText) {
  await page.getByRole("button", { name: button }).first().click();
  await expect(page.getByText(expectedText).first()).toBeVisible();
  await check(page);
}

test("axe would find a fault", async ({ page }) => {
  await page.setContent("<html lang=en><title>Fault</title><button></button>");
  expect(await violationsOn(page)).toEqual(["button-name: <button></button>"]);
});

test.describe("axe finds nothing against WCAG 2.2 AA, light and wide or dark and at 390 px, on", () => {
  test("the lists and settings", async ({ page, signIn, admin }) => {
    await visit(page, "/sign-in", "/set-password");
    await signIn("admin");
    const [plan] = await admin.query("plans.list");
    await visit(
      page,
      "/",
      "/plans",
      "/plans/new",
      `/plans/${plan.id}`,
      "/exchange-rates",
      "/calculator",
      "/staff",
      "/discounts",
    );
    await visit(page, "/operations", "/webhooks", "/deliveries", "/settings", "/audit", "/merchants");
    await page.getByRole("button", { name: "Add a merchant" }).click();
    await open(page, "Add the merchant", "Fill this in.");
    await page.keyboard.press("Escape");
    await page.keyboard.press("ControlOrMeta+k");
    await check(page);
  });

  test("a merchant's pages", async ({ page, signIn, admin, demoMerchant }) => {
    await signIn("admin");
    const [blocked, offered] = [await demoMerchant("Thistle"), await demoMerchant("Umber")];
    const { merchantId, importId } = (await admin.query("home.inbox")).find(
      ({ merchantName }) => merchantName === "Rosewater Skincare",
    );
    await visit(page, ...["preview", "orders", "imports"].map((tab) => `${blocked}/${tab}`));
    await visit(page, `/merchants/${merchantId}/imports/${importId}`, `${await demoMerchant("Amber")}/usage`);
    await visit(page, await demoMerchant("Kestrel Point"), offered, `${offered}/sandbox`, `${offered}/offer`);
    await open(page, "Review the offer", "What will happen");
    await visit(page, `${offered}/statement`, `${offered}/billing`);
    await open(page, "Give back", "Left to give back");
  });

  test("add-ons and payments", async ({ page, signIn, admin, demoMerchant }) => {
    await signIn("admin");
    const [{ id, invoiceId }] = (await admin.query("payments.list", { status: "overpaid" })).rows;
    await visit(
      page,
      "/payments",
      `/payments/${id}`,
      `/invoices/${invoiceId}`,
      await demoMerchant("Tern Island"),
      "/add-ons",
    );
    await open(page, "Edit Team", "From this many items");
  });

  test("store billing", async ({ page, signIn, demoMerchant }) => {
    await signIn("admin");
    const store = `${await demoMerchant("Amber")}/store`;
    await visit(page, `${store}/pre-orders`, `${store}?maxAmount=100`);
    await open(page, "New contract", "Least cycles");
    await page.keyboard.press("Escape");
    await page.getByRole("link", { name: "Shopper 15" }).click();
    await expect(page.getByText("Billing attempts")).toBeVisible();
    await check(page);

    await page.setViewportSize(LOOKS[0]);
    await page.reload();
    await expect(page.getByRole("link", { name: "Store billing" })).toBeInViewport({ ratio: 1 });
  });

  test("finance's pages", async ({ page, signIn, admin }) => {
    await signIn("admin");
    const [invoice] = (await admin.query("invoices.list", { flagged: "yes" })).rows;
    const [refund] = (await admin.query("credits.list", { status: "awaiting_shopify" })).rows;
    await visit(
      page,
      "/invoices",
      `/invoices/${invoice.id}`,
      "/approvals",
      "/credits",
      `/credits/${refund.id}`,
    );
    const [run] = (await admin.query("reconciliation.runs", {})).rows;
    await visit(
      page,
      "/reports",
      "/reports?report=journal&cell=0-0",
      `/reconciliation/${run.id}`,
      "/reconciliation",
    );
    await open(page, "Test plan on a live shop", "What to do");
  });
});
