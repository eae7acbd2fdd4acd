import { describe, expect, test } from "vitest";
import { openSandbox } from "@/demo/sandbox";
import { rotateSecret } from "@/server/accounts/connections/rotate-secret";
import { usableToken } from "@/server/accounts/connections/tokens";
import { openServices } from "@/server/api/services";
import { readConfig } from "@/server/platform/config";
import { closeConnections } from "@/server/platform/connections";
import { SYSTEM_ACTOR } from "@/server/platform/context";
import { sha256 } from "@/server/platform/keys";
import { newDatabase, query } from "@/testing/database";
import { createShopifyWorld } from "@/testing/shopify-world";
import { registerInstall } from "./register-install";

const tokensAtShopify = async (shop) => Object.keys((await shop.atShopify()).tokens);

describe("a token", () => {
  test("is unreadable in the database, and in no answer to the app or to staff", async () => {
    const world = await createShopifyWorld();
    const token = "shpat_made_up_0123456789";
    const answer = await world.app("PUT", "merchants/a.myshopify.com", { name: "A", accessToken: token });
    await world.runJobs();
    const { merchantId } = await world.db.install.findFirst();
    const shown = [
      answer,
      await world.api.subscriptions.view({ merchantId }),
      await world.api.settings.checkConnection(),
    ];
    const stored = await query(
      world.databaseUrl,
      'SELECT t::text FROM "Install" t UNION ALL SELECT t::text FROM "LedgerEntry" t',
    );
    expect(shown[1].connection.state).toBe("ok");
    expect(JSON.stringify([shown, stored])).not.toMatch(
      new RegExp(`${token}|${Buffer.from(token).toString("hex")}`),
    );
  });

  test("is asked of the app only when it has expired or is refused", async () => {
    const world = await createShopifyWorld();
    const shop = await world.install();
    const first = await tokensAtShopify(shop);
    world.advanceTo("2026-03-01T00:58:00Z");
    await shop.sync();
    expect(await tokensAtShopify(shop)).toEqual(first);
    world.advanceTo("2026-03-01T01:00:00Z");
    await shop.sync();
    expect(await tokensAtShopify(shop)).not.toEqual(first);
    await shop.play("revoke_tokens");
    await expect(shop.sync()).resolves.toBeUndefined();
  });

  test("that the app will not replace shows as its own state, and cancels nothing", async () => {
    const world = await createShopifyWorld();
    const shop = await world.install();
    await shop.subscribe();
    world.shopify.signingSecret = "another";
    await shop.play("revoke_tokens");
    await expect(shop.sync()).rejects.toThrow("status 401");
    expect((await shop.view()).connection.state).toBe("unauthorized");
    await world.passTo("2026-03-02");
    expect(await shop.view()).toMatchObject({
      connection: { state: "no_token", detail: "The app's token URL answered with status 401." },
      inForce: { status: "active" },
    });
    expect(
      (await world.api.settings.checkConnection())
        .filter(({ result }) => result === "fix")
        .map(({ name }) => name),
    ).toEqual(expect.arrayContaining(["Token URL", "Admin API", "Shops' tokens"]));
  });

  test("survives a rotation of the secret, after which the old secret opens nothing", async () => {
    const url = await newDatabase();
    const [old, next] = [sha256("old"), sha256("new")];
    async function using(TALLYHOUSE_SECRET, TALLYHOUSE_PREVIOUS_SECRET, use) {
      const services = await openServices(
        readConfig({
          SHOPIFY_CLIENT_ID: "id",
          SHOPIFY_CLIENT_SECRET: "secret",
          TALLYHOUSE_SECRET,
          TALLYHOUSE_PREVIOUS_SECRET,
        }),
        url,
      );
      return use({ ...services, actor: SYSTEM_ACTOR }).finally(() => closeConnections(services));
    }
    const read = async (ctx) => [usableToken(ctx, await ctx.db.install.findFirst()), ctx.keys.customers];

    await using(old, "", (ctx) =>
      ctx.db.$transaction((tx) =>
        registerInstall(tx, ctx, { domain: "a.myshopify.com", accessToken: "made-up" }, "new"),
      ),
    );
    const before = await using(old, "", read);
    expect(await using(next, old, read)).toEqual(before);
    expect(await using(next, old, rotateSecret)).toEqual({ resealed: 1, unreadable: 0 });
    expect(await using(next, "", read)).toEqual(["made-up", before[1]]);
    await expect(using(old, "", read)).rejects.toThrow("is not the one");
  });
});

describe("an existing app's merchants", () => {
  test("come in from a file with their subscriptions adopted, their cycle kept and no new trial", async () => {
    const world = await createShopifyWorld();
    await world.api.settings.setTrialPlan({ planId: await world.plan("Growth", { trialDays: 14 }) });
    const earlier = await world.install();
    await earlier.play("set", { webhookMode: "missing" });
    await earlier.subscribeElsewhere({ name: "Growth" });
    // Tallyhouse forgets that it ever met the shop.
    await query(
      world.databaseUrl,
      `UPDATE "Merchant" SET domain = 'forgotten.myshopify.com', "shopId" = NULL; UPDATE "Install" SET "syncDueAt" = NULL`,
    );
    world.advanceTo("2026-04-10");

    const file = `\uFEFFShop name;Shop domain\r\nFirst;https://${earlier.domain}/\r\nSecond;second\r\n`;
    expect(await world.upload("merchants", {}, file)).toEqual({ added: 2, known: 0 });
    await world.runJobs();
    expect(await earlier.state()).toMatchObject({
      name: "First",
      status: "active",
      plan: { name: "Growth" },
      subscription: { currentPeriodEnd: "2026-04-30T00:00:00.000Z" },
    });
    expect(await world.app("GET", "merchants/second.myshopify.com")).toMatchObject({
      status: "no_plan",
      trial: { active: false },
    });
    expect(await world.upload("merchants", {}, file)).toEqual({ added: 0, known: 2 });
  });

  test.each([
    ["shop.example,1,", "Row 3, column Domain: Enter the shop's myshopify.com domain."],
    ["b,2.26E+12,", "Row 3, column Shop id: Enter the shop's numeric id."],
    ["b,2,secret token", "Row 3, column Token: A token is up to 1,000 characters without spaces."],
    ["b,1,", "b.myshopify.com, shop id: This belongs to a.myshopify.com already."],
  ])("are refused whole for the row %s", async (row, message) => {
    const world = await createShopifyWorld();
    await expect(world.upload("merchants", {}, `Domain,Shop id,Token\na,1,\n${row}\n`)).rejects.toThrow(
      message,
    );
    expect(await world.db.merchant.count()).toBe(0);
  });
});

test("the sandbox keeps its shops, and its approval links, through a restart", async () => {
  const world = await createShopifyWorld();
  const { confirmationUrl } = await (await world.install()).offer({ name: "<b>Kept</b>" });
  await world.sandbox.close();
  const { sandbox } = await openSandbox(world.services, async () => true);
  // The first try may meet a connection that the old server closed.
  const page = await (await fetch(confirmationUrl).catch(() => fetch(confirmationUrl))).text();
  await sandbox.close();
  expect(page).toContain("&#60;b&#62;Kept");
});
