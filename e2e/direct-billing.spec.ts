import { expect, test, unique } from "./support/fixtures";
import { card, invoiceTotal, submitDialog } from "./support/screens";

test("a WooCommerce store is invoiced, pays in parts and too much, and keeps the rest as its balance", async ({
  page,
  signIn,
  admin,
  app,
  demo,
}) => {
  const dialog = page.getByRole("dialog");
  const domain = `${unique("woo")}.example`;
  const { now } = await admin.query("staff.me");
  const daysAgo = (days) => new Date(now.getTime() - days * 86_400_000).toISOString();
  await signIn("finance");
  await page.goto("/merchants");
  await page.getByRole("button", { name: "Add a merchant" }).click();
  await dialog.getByLabel("Name").fill("Woo <b>& Co</b>");
  await dialog.getByLabel("Platform").selectOption("woocommerce");
  await dialog.getByLabel("Shop domain").fill(domain);
  await dialog.getByLabel("Billing e-mail").fill(`pay@${domain}`);
  await dialog.getByLabel("Plan").selectOption({ label: "Growth · 59.00 USD a month + 3.5%" });
  for (const label of ["Bill from", "Trial ends"])
    await dialog.getByLabel(label).fill(daysAgo(35).slice(0, 10));
  await dialog.getByRole("button", { name: "Add the merchant" }).click();
  await expect(card(page, "Direct billing")).toContainText("WooCommerce");
  const merchantPage = page.url();

  const order = {
    id: 1,
    status: "completed",
    currency: "USD",
    customer_id: 5,
    date_created_gmt: daysAgo(20).slice(0, 19),
    total: "1250.00",
    referred: true,
  };
  await app.post(`merchants/${domain}/orders/woocommerce`, {
    orders: [{ ...order, line_items: [{ subtotal: "1200.00", total: "1100.00" }] }],
  });
  await expect
    .poll(async () => (await admin.query("invoices.list", { q: domain })).total, { intervals: [500] })
    .toBe(1);
  await page.getByRole("link", { name: "Billing", exact: true }).click();
  await page.getByRole("table", { name: "Invoices" }).getByRole("link").click();
  // Without a trial, the first invoice holds two base fees.
  await expect(invoiceTotal(page)).toContainText("156.50");
  await submitDialog(page, "Approve", {});
  await expect(card(page, "Payment")).toContainText("Please pay 156.50 USD by");

  await submitDialog(page, "E-mail", {}, "Send");
  await expect
    .poll(async () => (await fetch(`${demo.sandboxUrl}/mail`)).text())
    .toMatch(new RegExp(`To pay@${domain}, with INV-\\d+.pdf`));
  await submitDialog(
    page,
    "Record a transfer",
    { Amount: "100", "Bank reference": "Statement 12" },
    "Record it",
  );
  await expect(page.getByText("Partly paid")).toBeVisible();

  await card(page, "Payment").getByRole("link").click();
  await page.getByLabel("Money to send").fill("50");
  await page.getByLabel("Its webhook").selectOption({ label: "Comes thrice" });
  await page.getByRole("button", { name: "Pay", exact: true }).click();
  await expect(card(page, "History")).toContainText("Received 50.00 USD");
  await expect(page.getByRole("table", { name: "Events" }).getByRole("row")).toHaveCount(3);
  await page.getByLabel("Money to send").fill("16.50");
  await page.getByLabel("Its webhook").selectOption({ label: "Is lost" });
  await Promise.all([
    page.waitForResponse(/sandbox.provider/),
    page.getByRole("button", { name: "Pay", exact: true }).click(),
  ]);

  await page.goto(`/payments?q=${domain}`);
  await page.getByRole("button", { name: "Ask the provider" }).click();
  await expect(page.getByRole("row", { name: /Woo <b>/ })).toContainText("Overpaid");
  await page.goto("/");
  await expect(page.getByRole("link", { name: /^Overdue/ })).toContainText("Tern Island Teas");
  await page.getByRole("link", { name: /^Money left over Woo/ }).click();
  await submitDialog(page, "Decide", { Reason: "They asked us to keep it." }, "Record it");
  await expect(dialog).toBeHidden();
  await page.goto(merchantPage);
  await expect(page.getByText("10.00 USD in the merchant's favour")).toBeVisible();
});
