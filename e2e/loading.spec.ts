import { expect, test } from "./support/fixtures";

/** Holds back the requests that match, until the returned function is called. */
async function hold(page, pattern) {
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(pattern, (route) => released.then(() => route.continue()));
  return release;
}

test.describe("while one card of a merchant's page has no answer", () => {
  const filter = (page) => page.getByLabel("Problems only");
  // The page's clock moves only here, so a slow machine cannot use up its patience.
  const tickUntil = (page, isSo) =>
    expect.poll(() => page.clock.runFor(1).then(isSo), { intervals: [50] }).toBeTruthy();
  let answer = () => {};

  test.beforeEach(async ({ page, signIn, demoMerchant }) => {
    await signIn("support");
    await page.clock.install({ time: 0 });
    await page.clock.pauseAt(Date.now());
    answer = await hold(page, /invoices\.recentPeriods/);
    await page.goto(await demoMerchant("Amber"));
    await tickUntil(page, async () => {
      const waiting = page.locator("section:has([aria-busy=true]) h2");
      return (await waiting.allTextContents()).join() === "Open period";
    });
  });

  test("nothing below it can be clicked, since it is about to move", async ({ page }) => {
    await expect(filter(page)).toBeAttached();
    await expect(filter(page)).toBeHidden();
    answer();
    await tickUntil(page, () => filter(page).isVisible());
    expect(await page.locator("[aria-busy=true]").count()).toBe(0);
  });

  test("the others show after a moment", async ({ page }) => {
    await page.clock.runFor(1500);
    await expect(filter(page)).toBeVisible();
    await expect(page.getByRole("region", { name: "Open period" }).getByLabel("Loading")).toBeVisible();
  });
});

test("a tab keeps the keyboard's focus while its page loads", async ({ page, signIn, demoMerchant }) => {
  await signIn("support");
  await page.goto(`${await demoMerchant("Amber")}/billing`);
  for (const [name, table] of [
    ["Store billing", "Contracts"],
    ["Pre-orders", "Balances"],
  ]) {
    const tab = page.getByRole("link", { name });
    await tab.press("Enter");
    await expect(page.getByRole("table", { name: table })).toBeVisible();
    await expect(tab).toBeFocused();
  }
});

test("a page opens with its title, which screen readers announce", async ({ page, signIn }) => {
  await signIn("support");
  await page.goto("/merchants?q=Amber");
  for (const [link, title] of [
    ["Amber Kettle Coffee", "Amber Kettle Coffee"],
    ["Store billing", "Store billing · Amber Kettle Coffee"],
    ["Shopper 15", "Contract · Amber Kettle Coffee"],
    ["Plans", "Plans · Tallyhouse"],
  ]) {
    await page.getByRole("link", { name: link }).click();
    // Next announces the title that it finds as the page opens, and the heading if there is none.
    await expect(page.locator("next-route-announcer").getByRole("alert")).toHaveText(title);
    await expect(page).toHaveTitle(title);
  }
});

test("what is typed before a page's scripts have come is kept, and waits for them", async ({
  page,
  demo,
}) => {
  const sendScripts = await hold(page, /_next\/.*\.js/);
  const { email, password } = demo.login("viewer");
  await page.goto("/sign-in", { waitUntil: "commit" });
  await page.getByLabel("E-mail").fill(email);
  await page.getByLabel("Password").fill(password);
  const submit = page.getByRole("button", { name: "Sign in" });
  await expect(submit).toBeDisabled();
  sendScripts();
  await submit.click();
  await expect(page.getByRole("navigation", { name: "Main" })).toBeVisible();
});

test("no button of the dashboard takes a click before its scripts have come", async ({ page, signIn }) => {
  await signIn("admin");
  await hold(page, /_next\/.*\.js/);
  await page.goto("/plans", { waitUntil: "commit" });
  await expect(page.getByRole("button", { name: "Move the clock" })).toBeDisabled();
  await expect(page.getByRole("button", { disabled: false })).toHaveCount(0);
});
