import { readFileSync } from "node:fs";
import { extractText } from "unpdf";
import { expect, test } from "./support/fixtures";
import { card, invoiceTotal, submitDialog } from "./support/screens";

const amountIn = async (locator) =>
  Math.round(
    100 * Number(/[\d,]+\.\d\d/.exec(await locator.getByRole("cell").innerText())[0].replaceAll(",", "")),
  );

/** Drafts that the demo's sweep made when their periods closed, and that nothing stands in the way of. */
const plainDrafts = async (admin) =>
  (
    await admin.query("invoices.list", { status: "draft", flagged: "no", sort: "amount", desc: true })
  ).rows.filter(({ currency, terms, amount }) => currency === "USD" && terms.cap && amount > 0n);

test("finance takes a closed period from review to collected", async ({ page, signIn, admin, app }) => {
  const { id, merchant, merchantId, periodStart } = (await plainDrafts(admin)).at(-1);
  await signIn("finance");
  await page.goto("/");
  await page.getByRole("link", { name: /To review Invoices/ }).click();
  await page.getByRole("searchbox").fill(merchant.domain);
  await page.locator(`a[href$="${id}"]`).click();
  const drafted = await amountIn(invoiceTotal(page));

  await submitDialog(
    page,
    "Add a line",
    { Description: "Setup <i>call</i>", Amount: "20", Reason: "Agreed." },
    "Add the line",
  );
  await expect.poll(() => amountIn(invoiceTotal(page))).toBe(drafted + 2000);
  await submitDialog(page, "Hold", { Reason: "Checking." });
  await page.getByRole("button", { name: "Release" }).click();

  // An order arrives while the approver is reading.
  await page.getByRole("button", { name: "Approve" }).click();
  const order = {
    id: "e2e-late",
    customer: { id: "e2e" },
    placedAt: periodStart,
    currency: "USD",
    subtotal: "100",
  };
  await app.post(`merchants/${merchant.domain}/orders`, {
    orders: [{ ...order, status: "paid", referred: true }],
  });
  await page.getByRole("dialog").getByRole("button", { name: "Approve" }).click();
  await expect(page.getByRole("dialog")).toContainText("It has changed since you saw it");
  await page.getByRole("button", { name: "Done" }).click();

  await submitDialog(page.getByRole("row", { name: /e2e-late/ }), "Exclude", { Reason: "A staff order." });
  await expect(page.getByRole("row", { name: /e2e-late/ })).toContainText("Excluded");
  await expect.poll(() => amountIn(invoiceTotal(page))).toBe(drafted + 2000);
  const toCollect = await amountIn(page.getByRole("row", { name: /^For Tallyhouse/ }));
  await submitDialog(page, "Approve", {});
  const heading = page.getByRole("heading", { name: /^INV-\d{6}/ });
  await expect(heading).toBeVisible();
  await submitDialog(page, "Collect now", {}, "Collect");
  await expect(card(page, "Collection")).toContainText(/To charge0\.00/);
  await expect(page.getByText("Collected", { exact: true })).toBeVisible();

  const [number] = /INV-\d+/.exec(await heading.innerText());
  const { bill } = await admin.query("sandbox.shop", { merchantId });
  expect(
    bill
      .filter(({ description }) => description.startsWith(number))
      .map(({ amount }) => Math.round(100 * amount)),
  ).toEqual([toCollect]);
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "PDF" }).click();
  const { text } = await extractText(new Uint8Array(readFileSync(await (await download).path())), {
    mergePages: true,
  });
  expect(text).toMatch(new RegExp(`${number}.*Made-up Apps Ltd.*Setup <i>call</i>`, "s"));
});

test("finance approves several at once, and voids one before it is collected", async ({
  page,
  signIn,
  admin,
}) => {
  const [{ id }] = await plainDrafts(admin);
  await signIn("finance");
  await page.goto("/invoices?flagged=no&sort=amount&desc=true");
  await page.getByRole("button", { name: "Select the unflagged" }).click();
  await page.getByRole("button", { name: /^Approve \d+ selected/ }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Approve" }).click();
  await expect(page.getByText(/^Approved \d+ invoices/)).toBeVisible();

  await page.goto(`/invoices/${id}`);
  await expect(page.getByText(/^It will be charged from/)).toBeVisible();
  await submitDialog(page, "Void", { Reason: "Approved by mistake." });
  await expect(page.getByText("Void: Approved by mistake.")).toBeVisible();
});

test("the gate stops a trial at 100 of 300 calls, and support raises the limit and reverses an event", async ({
  page,
  signIn,
  installShop,
  app,
}) => {
  const shop = await installShop();
  const gate = (key) => app.post(`merchants/${shop.domain}/gate`, { key, meter: "generations", quantity: 1 });
  const answers = await Promise.all(Array.from({ length: 300 }, (_, index) => gate(`k${index}`)));
  expect(answers.filter(({ allowed }) => allowed)).toHaveLength(100);
  expect(answers.filter(({ reason }) => reason === "trial_limit")).toHaveLength(200);

  await signIn("support");
  await page.goto(`${shop.path}/usage`);
  await submitDialog(page, "Raise the limit", { "New limit": "250", Reason: "A large shop." });
  await submitDialog(page.getByRole("row").nth(1), "Reverse", { Reason: "Failed work." });
  await expect(card(page, "Meter generations")).toContainText("Used on trial99Trial limit250");
  expect(await gate("next")).toMatchObject({ allowed: true, used: 100 });
});

test("finance sets a referral rule, and a backfill applies it", async ({ page, signIn, installShop }) => {
  const shop = await installShop("Growth");
  await shop.play({ action: "order", shopper: 1, subtotal: "100", discountCode: "PAL-1" });
  await signIn("finance");
  await page.goto(`${shop.path}/orders`);
  await submitDialog(page, "Referral rule", { "A discount code": "pal" }, "Save the rule");
  await expect(page.getByText("begins with pal")).toBeVisible();
  await submitDialog(page, "Backfill", {}, "Start the backfill");
  await expect(async () => {
    await page.reload();
    await expect(page.getByRole("row", { name: /^#S/ })).toContainText("Yes", { timeout: 3000 });
  }).toPass({ timeout: 30_000 });
});
