import { expect, test } from "./support/fixtures";
import { card, submitDialog } from "./support/screens";

async function paidShop(installShop, admin) {
  const shop = await installShop("Growth");
  const charge = { name: "Theme setup", amount: "240", currency: "USD" };
  const merchantId = shop.path.split("/").at(-1);
  await admin.mutate("charges.chargeOnce", { merchantId, key: "setup", charge });
  await shop.play({ action: "approve" });
  await shop.play({ action: "pay_bill" });
  await admin.mutate("credits.check", { merchantId });
  const bill = async () =>
    (await admin.query("sandbox.shop", { merchantId })).bill.map(({ amount }) => amount);
  return { ...shop, bill };
}

async function fillIn(page, amount) {
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Amount").fill(amount);
  await dialog.getByLabel("Reason").selectOption("billing_error");
  await dialog.getByLabel("Note").fill("Quoted <b>less</b> by mistake.");
  return dialog;
}

test("a credit over the limit goes through a second approver to Shopify", async ({
  page,
  signIn,
  installShop,
  admin,
}) => {
  const shop = await paidShop(installShop, admin);
  await signIn("support");
  await page.goto(`${shop.path}/billing`);
  await page
    .getByRole("row", { name: /Theme setup/ })
    .getByRole("button", { name: "Give back" })
    .click();
  const dialog = await fillIn(page, "240.01");
  await dialog
    .getByRole("button", { name: "Issue the credit" })
    .or(dialog.getByRole("button", { name: "Start the refund" }))
    .click();
  await expect(dialog.getByLabel("Amount")).toHaveAccessibleDescription(
    "Only 240.00 USD is left to give back.",
  );
  await dialog.getByRole("button", { name: /11 months unused|12 months unused/ }).click();
  await expect(dialog.getByLabel("Amount")).toHaveValue("220.00");
  await dialog.getByLabel("Amount").fill("120");
  await dialog.getByLabel("Ticket link").fill("https://help.test.example/42");
  await dialog.getByRole("button", { name: "Ask for approval" }).dblclick();
  await dialog.getByRole("link", { name: "Open its page" }).click();
  await expect(page.getByRole("button", { name: "Approve" })).toHaveAttribute("aria-disabled", "true");

  await signIn("finance");
  await page.goto("/approvals");
  await page
    .getByRole("row", { name: new RegExp(shop.domain.split(".")[0]) })
    .getByRole("link")
    .click();
  await shop.play({ action: "fault", kind: "lost_reply", on: "appCreditCreate" });
  await submitDialog(page, "Approve", {});
  await expect(page.getByText("Pending at Shopify", { exact: true })).toBeVisible();
  await shop.play({ action: "pay_bill" });
  await page.getByRole("button", { name: "Check at Shopify" }).click();
  await expect(page.getByLabel("For your reply")).toHaveValue(
    /^We have issued a credit of 120.00 USD.* has applied it.*CN-\d{6}\.$/,
  );
  expect(await shop.bill()).toEqual(["-120", "240"]);
  expect(
    (await page.request.get(await page.getByRole("link", { name: "PDF" }).getAttribute("href"))).headers()[
      "content-type"
    ],
  ).toBe("application/pdf");

  await page.goto(`/audit?q=${shop.domain}&topic=credit`);
  await expect(page.getByRole("main").getByRole("listitem")).toContainText([
    /Credit CN-/,
    /Approved the credit.*Demo finance/s,
    /Quoted <b>less<\/b>.*Demo support/s,
  ]);
});

test("a refund is entered in the Partner Dashboard, and awaits Shopify until its transaction matches", async ({
  page,
  signIn,
  installShop,
  admin,
}) => {
  const shop = await paidShop(installShop, admin);
  await signIn("support");
  await page.goto(shop.path);
  await page.getByRole("button", { name: "Credit or refund" }).click();
  await page.getByRole("dialog").getByLabel("Charge").selectOption({ index: 1 });
  const dialog = await fillIn(page, "40");
  await dialog.getByLabel("Give it back as").selectOption("refund");
  await dialog.getByRole("button", { name: "Start the refund" }).click();
  const amount = await dialog.getByLabel("Refund amount (USD)").inputValue();

  const opened = page.context().waitForEvent("page");
  await dialog.getByRole("link", { name: "Open the Partner Dashboard" }).click();
  const partner = await opened;
  await expect(partner.getByRole("form")).toContainText(await dialog.getByLabel("Charge id").inputValue());
  await partner.getByLabel("Refund amount").fill(amount);
  await partner.getByRole("button", { name: "Issue refund" }).click();
  await expect(partner.getByRole("form")).toContainText(/200\.00 can be refunded/);
  await dialog.getByRole("button", { name: "Check at Shopify" }).click();
  await expect(dialog).toContainText("A Partner transaction confirms the refund.");

  // A reload forgets the form's key, so the refund just made must be what stops a second one.
  await page.reload();
  await page.getByRole("button", { name: "Credit or refund" }).click();
  await fillIn(page, "40");
  await dialog.getByRole("button", { name: "Issue the credit" }).click();
  await expect(dialog).toContainText(/asked for a refund of 40.00 USD.*Check this first/s);
  expect(await shop.bill()).toEqual(["-40", "240"]);
});

test("support matches a refund that names no charge, and gives back the fee of chosen orders", async ({
  page,
  signIn,
  admin,
  demoMerchant,
}) => {
  await signIn("support");
  await page.goto(await demoMerchant("Foxglove"));
  await page.getByRole("button", { name: "Match" }).click();
  await page.getByLabel("It is").selectOption({ index: 1 });
  await page.getByLabel("How you know").fill("It is on the store's page.");
  await page.getByRole("dialog").getByRole("button", { name: "Match" }).click();
  await expect(card(page, "History")).toContainText("was made at Shopify without a request");

  const [{ id }] = (await admin.query("invoices.list", { q: "Amber", status: "collected", desc: true })).rows;
  await page.goto(`/invoices/${id}?reason=charged&sort=fee&desc=true`);
  await page.getByRole("checkbox").first().check();
  await page.getByRole("button", { name: "Give back the fee of 1 order" }).click();
  const dialog = await fillIn(page, await page.getByRole("dialog").getByLabel("Amount").inputValue());
  for (const box of await dialog.getByRole("checkbox").all()) await box.check();
  await dialog.getByRole("button", { name: "Issue the credit" }).click();
  await dialog.getByRole("button", { name: "Done" }).click();
  await expect(card(page, "Credits and refunds")).toContainText("Pending at Shopify");
});
