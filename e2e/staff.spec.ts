import { TOTP } from "otpauth";
import { expect, signInWith, test, unique } from "./support/fixtures";
import { COMMAND, runToEnd } from "./support/tallyhouse";

const PASSWORD = "made up for this test";
const newEmail = () => `${unique("staff")}@test.example`;

test("an admin invites someone, whose role and deactivation apply on their next request", async ({
  page,
  browser,
  signIn,
  demo,
}) => {
  const email = newEmail();
  await signIn("admin");
  await page.goto("/staff");
  await expect(
    page.getByRole("row", { name: "admin@demo.example" }).getByRole("button", { name: "Deactivate" }),
  ).toBeDisabled();
  await page.getByRole("button", { name: "Invite" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Name").fill("Test invitee");
  await dialog.getByLabel("E-mail").fill(email);
  await dialog.getByLabel("Role").selectOption("admin");
  await dialog.getByRole("button", { name: "Invite" }).click();
  await dialog.getByRole("button", { name: "Make a password link" }).click();
  const link = await dialog.getByLabel("Password link").inputValue();
  await dialog.getByRole("button", { name: "Done" }).click();

  const theirs = await browser.newPage({ baseURL: demo.url });
  await theirs.goto(link);
  await theirs.getByLabel("New password").fill(PASSWORD);
  await theirs.getByLabel("The same again").fill(PASSWORD);
  await theirs.getByRole("button", { name: "Set the password" }).click();
  await theirs.getByRole("link", { name: "Sign in" }).click();
  await signInWith(theirs, { email, password: PASSWORD });
  await expect(theirs.getByRole("link", { name: "Staff" })).toBeVisible();
  const statusOfStaffList = async () => (await theirs.request.get("/api/trpc/staff.list")).status();
  expect(await statusOfStaffList()).toBe(200);

  const row = page.getByRole("row", { name: email });
  await row.getByRole("button", { name: "Edit" }).click();
  await dialog.getByLabel("Role").selectOption("viewer");
  await dialog.getByRole("button", { name: "Save" }).click();
  await expect(row).toContainText("Viewer");
  expect(await statusOfStaffList()).toBe(403);
  await theirs.goto("/staff");
  await expect(theirs.getByText("Only admin staff can manage staff.")).toBeVisible();

  await row.getByRole("button", { name: "Deactivate" }).click();
  await dialog.getByRole("button", { name: "Deactivate" }).click();
  await expect(row).toContainText("Deactivated");
  expect(await statusOfStaffList()).toBe(401);
  await theirs.getByRole("link", { name: "Plans" }).click();
  await expect(theirs).toHaveURL(/\/sign-in/);
  await theirs.close();
});

test("wrong passwords are throttled, and `tallyhouse user` resets the account", async ({ page, demo }) => {
  const email = newEmail();
  const user = async (...args) =>
    (await runToEnd([...COMMAND, "user", ...args], { TALLYHOUSE_DATA_DIR: demo.dataDir })).stdout
      .trim()
      .split(" ")
      .at(-1);
  const first = await user("add", email, "--role", "support");

  await page.goto("/sign-in?next=//elsewhere.example");
  const attempt = async (password, answer) => {
    await Promise.all([page.waitForResponse(/callback\/password/), signInWith(page, { email, password })]);
    await expect(page.getByText(answer)).toBeVisible();
  };
  for (let guess = 0; guess < 5; guess++)
    await attempt("a wrong guess", "The e-mail address or the password is wrong.");
  await attempt(first, "Too many attempts.");

  await signInWith(page, { email, password: await user("reset-password", email) });
  await expect(page).toHaveURL(`${demo.url}/`);
});

test("signing out ends the session on the server too", async ({ page, signIn }) => {
  await signIn("viewer");
  await page.goto("/");
  const cookies = await page.context().cookies();
  await page.getByRole("button", { name: /Demo viewer/ }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await expect(page).toHaveURL(/\/sign-in/);
  await page.context().addCookies(cookies);
  expect((await page.request.get("/api/trpc/staff.me")).status()).toBe(401);
});

test.describe("single sign-on", () => {
  async function signOnAs(page, provider, claims, where = "beforeTokenSigning") {
    provider.service
      .removeAllListeners()
      .on(where, (answer) => Object.assign(answer.payload ?? answer.body, claims));
    await page.goto("/plans");
    await page.getByRole("button", { name: "Continue with Mock ID" }).click();
  }

  for (const where of ["beforeTokenSigning", "beforeUserinfo"]) {
    test(`lets in an invited, verified address given ${where}`, async ({ page, provider, admin }) => {
      const email = newEmail();
      await admin.mutate("staff.invite", { email, name: "Test sign-on", role: "finance" });
      await signOnAs(page, provider, { email: email.toUpperCase(), email_verified: true }, where);
      await expect(page.getByRole("heading", { name: "Plans" })).toBeVisible();
      await expect(page.getByRole("button", { name: "Test sign-on finance" })).toBeVisible();
    });
  }

  for (const [claims, message] of [
    [{ email: "admin@demo.example", email_verified: false }, "has not verified your e-mail address"],
    [{ email: "stranger@test.example", email_verified: true }, "has no active account here"],
  ]) {
    test(`refuses a person who ${message}`, async ({ page, provider }) => {
      await signOnAs(page, provider, claims);
      await expect(page.getByText(message)).toBeVisible();
      expect((await page.request.get("/api/trpc/staff.me")).status()).toBe(401);
    });
  }
});

test("where an admin requires two-step sign-in, a person sets it up first, and then needs a code", async ({
  page,
  admin,
}) => {
  const account = { email: `${unique("e2e")}@test.example`, password: "made up for this test" };
  const { id } = await admin.mutate("staff.invite", {
    name: "Two Step",
    email: account.email,
    role: "admin",
  });
  const { url } = await admin.mutate("staff.createSetupLink", { id });
  await admin.mutate("staff.redeemSetupLink", { token: url.split("#")[1], password: account.password });
  await page.goto("/staff");
  await signInWith(page, account);
  const press = (name) => page.getByRole("button", { name, exact: true }).last().click();
  const twice = (name) =>
    press(name).then(() => page.getByRole("dialog").getByRole("button", { name }).click());
  await twice("Require two-step sign-in");
  await page
    .getByRole("dialog", { name: "Set up two-step sign-in" })
    .getByLabel("Password")
    .fill(account.password);
  await press("Continue");
  const totp = new TOTP({ secret: await page.getByRole("textbox", { name: "Key" }).inputValue() });
  await page.getByLabel("Code from the app").fill(totp.generate());
  await press("Turn it on");
  await twice("Stop requiring two-step sign-in");
  await expect(page.getByRole("button", { name: "Require two-step sign-in", exact: true })).toBeVisible();

  await page.context().clearCookies();
  await page.goto("/staff");
  await signInWith(page, account);
  await page.getByLabel("Code").fill(totp.generate({ timestamp: Date.now() + 30_000 }));
  await press("Sign in");
  await expect(page.getByRole("row", { name: account.email })).toContainText("Two-step");
  await admin.mutate("staff.update", { id, active: false });
});
