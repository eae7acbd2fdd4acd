import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./support/fixtures";

async function check(page) {
  await page.waitForLoadState("networkidle");
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
  const { violations } = await new AxeBuilder({ page })
    .withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"])
    .analyze();
  expect
    .soft(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      page.url(),
    )
    .toEqual([]);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect.soft(overflow, `${page.url()} scrolls sideways`).toBeLessThanOrEqual(0);
}

for (const [look, settings] of Object.entries({
  "light and wide": { colorScheme: "light" },
  "dark and 390 px": { colorScheme: "dark", viewport: { width: 390, height: 844 } },
})) {
  test.describe(look, () => {
    test.use(settings);

    test("every screen meets WCAG 2.2 AA as axe checks it, and fits", async ({
      page,
      signIn,
      demoMerchant,
      admin,
    }) => {
      const visit = async (...paths) => {
        for (const path of paths) {
          await page.goto(path);
          await check(page);
        }
      };
      await visit("/sign-in", "/set-password");
      await signIn("admin");

      const merchant = await demoMerchant("Thistle");
      const { merchantId, importId } = (await admin.query("home.inbox")).find(
        ({ merchantName }) => merchantName === "Rosewater Skincare",
      );
      const [plan] = await admin.query("plans.list");
      await visit("/", merchant, ...["preview", "orders", "imports"].map((tab) => `${merchant}/${tab}`));
      await visit(
        `/merchants/${merchantId}/imports/${importId}`,
        "/plans",
        `/plans/${plan.id}`,
        "/exchange-rates",
        "/calculator",
        "/staff",
        "/discounts",
        "/operations",
        "/webhooks",
        "/settings",
      );

      const offered = await demoMerchant("Umber");
      await visit(offered, ...["billing", "sandbox", "offer"].map((tab) => `${offered}/${tab}`));
      await page.getByRole("button", { name: "Review the offer" }).click();
      await expect(page.getByText("What will happen")).toBeVisible();
      await check(page);

      const [invoice] = (await admin.query("invoices.list", { flagged: "yes" })).rows;
      await visit(
        "/invoices",
        `/invoices/${invoice.id}`,
        `${await demoMerchant("Amber")}/usage`,
        "/deliveries",
        "/merchants",
      );

      await page.getByRole("button", { name: "Add a merchant" }).click();
      await page.getByRole("button", { name: "Add the merchant" }).click();
      await check(page);
      await page.keyboard.press("Escape");
      await page.keyboard.press("ControlOrMeta+k");
      await check(page);
    });
  });
}
