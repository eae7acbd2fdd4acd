import { expect, test } from "vitest";
import { playShop } from "@/server/office/sandbox/play";
import { reconcile } from "@/testing/reconciled-world";
import { createShopifyWorld } from "@/testing/shopify-world";

test.each([
  [true, null, ["Installed the app", "Charged a base fee: Old plan, 20.00 USD"]],
  [false, expect.stringContaining("`app.events` is read"), ["Installed the app", "Subscribed: Old plan"]],
])(
  "a first sync reads years of history and discovers the app's merchants (`events`: %s)",
  async (hasEventsQuery, partnerNotice, firstEntries) => {
    const world = await createShopifyWorld("2023-11-01");
    await world.organization({ hasEventsQuery });
    const before = async (domain) => {
      await playShop(world.services, domain, { action: "set", webhookMode: "missing" });
      await playShop(world.services, domain, { action: "install" });
      await playShop(world.services, domain, {
        action: "pick_plan",
        plan: { handle: "old", name: "Old plan", price: "20" },
      });
    };
    await Promise.all(["stays", "leaves"].map((name) => before(`${name}.myshopify.com`)));
    world.advanceTo("2024-01-10");
    await playShop(world.services, "leaves.myshopify.com", { action: "uninstall" });
    await world.db.installation.updateMany({ data: { transactionsThrough: null, eventsThrough: null } });
    for (const day of ["2026-03-01", "2026-03-02"]) await world.passTo(day);

    const { rows } = await world.api.merchants.list({});
    expect(rows.map(({ name, status }) => `${name} ${status}`)).toEqual([
      "leaves uninstalled",
      "stays no_plan",
    ]);
    const [left, stayed] = rows.map(({ id }) => world.shopAt("", id));
    expect(await left.history("partner.")).toEqual(
      expect.arrayContaining([...firstEntries, "Uninstalled the app"]),
    );
    expect([
      (await left.history("charge.paid")).length,
      (await stayed.history("charge.paid")).length,
    ]).toEqual([3, 28]);
    expect(await reconcile(world)).toMatchObject({ findings: 0, partnerNotice });
  },
);
