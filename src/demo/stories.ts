// The demo's year. Every name and figure is made up. A new feature adds its cases here.

import { keysOf } from "@/domain/collections";
import { createDiscountCode } from "@/server/accounts/discounts";
import { setRates } from "@/server/accounts/exchange-rates";
import { createPlan, setPlanArchived, updatePlan } from "@/server/accounts/plans";
import { undoImport } from "@/server/metering/imports";
import { DEMO_PLANS } from "@/server/office/sandbox";
import { setTrialPlan } from "@/server/office/settings";
import { addOnCases } from "./add-on-stories";
import { creditCases } from "./credit-stories";
import { invoiceCases } from "./invoice-stories";
import { dollars } from "./made-up-orders";
import { paymentCases } from "./payment-stories";
import { Random } from "./random";
import { reconciliationCases } from "./reconciliation-stories";
import { type NewShop, Shop } from "./shop";
import type { Stage } from "./stage";
import { storeCases } from "./store-stories";
import { subscriptionCases } from "./subscription-stories";

function catalog(stage: Stage): void {
  stage.on(380, "finance", async (ctx) => {
    for (const key of keysOf(DEMO_PLANS)) stage.planIds.set(key, (await createPlan(ctx, DEMO_PLANS[key])).id);
  });
  stage.on(380, "admin", (ctx) => setTrialPlan(ctx, stage.planId("growth")));
  stage.on(300, "finance", async (ctx) => {
    await createDiscountCode(ctx, {
      code: "WELCOME20",
      discount: { kind: "percentage", value: "20", intervals: 3 },
      currency: "USD",
      planIds: [],
      maxUses: null,
    });
    await createDiscountCode(ctx, {
      code: "AGENCY50",
      discount: { kind: "amount", value: "50", intervals: null },
      currency: "USD",
      planIds: [stage.planId("scale")],
      maxUses: 10,
    });
  });
  stage.on(200, "finance", (ctx) => setPlanArchived(ctx, { id: stage.planId("launch"), archived: true }));
  // Shops that joined before this keep the lower price.
  const { starter } = DEMO_PLANS;
  stage.on(120, "finance", (ctx) =>
    updatePlan(ctx, {
      ...starter,
      id: stage.planId("starter"),
      version: 1,
      terms: { ...starter.terms, baseFee: "19" },
    }),
  );
}

function exchangeRates(stage: Stage): void {
  const random = new Random(0);
  const weekly = (from: string, tenThousandths: number, untilDaysAgo: number) => {
    const rates = [];
    for (let daysAgo = untilDaysAgo; daysAgo < 440; daysAgo += 7) {
      const digits = String(tenThousandths + random.between(-150, 150)).padStart(5, "0");
      rates.push({
        from,
        to: "USD",
        day: stage.day(daysAgo),
        rate: `${digits[0]}.${digits.slice(1)}`.replace(/\.?0+$/, ""),
      });
    }
    return rates;
  };
  // The GBP rates stop early, so that a missing rate blocks one merchant's invoice preview.
  const rates = [...weekly("EUR", 11_000, 2), ...weekly("CAD", 7300, 2), ...weekly("GBP", 12_900, 16)];
  stage.on(2, "finance", (ctx) => setRates(ctx, rates, "made-up-rates.csv"));
}

function pricingCases(shop: NewShop): void {
  shop("Amber Kettle Coffee")
    .keepsAllInvoices()
    .joins(355, "growth")
    .uses(355, 1150)
    .trades(355, dollars(900))
    .getsNote(
      41,
      "Asked why a fourth order showed no fee. Sent the preview PDF, which lists each order's rank.",
    );
  shop("Birch & Bramble Outfitters")
    .joins(320, "growth")
    .uses(320, 900)
    .trades(320, dollars(1500, 140))
    .isOffered(70, "scale", "Two periods near the cap.")
    .approves(69);
  shop("Cobalt Cycle Works")
    .joins(260, "growth")
    .trades(260, dollars(500, 190))
    .isOffered(50, "growth", "A lower rate on two orders, to match a competing offer.", {
      successFee: { rate: "2.75", firstOrders: 2 },
    })
    .approves(50);
  shop("Driftwood Furniture")
    .keepsAllInvoices()
    .joins(150, "starter")
    .uses(150, 260)
    .trades(150, dollars(260, 620))
    .getsNote(
      9,
      "Success fees pass the Starter cap most periods. Suggested Growth; they will answer after their sale.",
    );
  shop("Evergreen Seed Vault").joins(340, "annual").trades(340, dollars(420, 45));
  shop("Foxglove Paper Goods").joins(362, "launch").trades(362, dollars(200, 35));
  shop("Granite Peak Supply")
    .isAddedByHand(100, "scale", { trialEnded: 500 })
    .trades(100, dollars(700, 120))
    .getsNote(100, "A customer since before Tallyhouse. Earlier periods were billed by hand.");
  shop("Harbor Light Candles")
    .joins(180, "growth")
    .trades(180, dollars(180, 40))
    .isOffered(
      4,
      "starter",
      "Asked to move down when the period ends.",
      { baseFee: "19" },
      { replacement: "next_cycle" },
    )
    .approves(4);
}

function currencyCases(shop: NewShop): void {
  shop("Kaffeemühle Nordlicht")
    .joins(290, "growth")
    .trades(290, { currency: "EUR", orders: 450, basket: 70 }, "tax_included");
  shop("Atelier Lumière")
    .joins(230, "europe")
    .trades(230, { currency: "EUR", orders: 320, basket: 130 }, "tax_included");
  shop("Kumo Tea House").joins(210, "japan").trades(210, { currency: "JPY", orders: 380, basket: 50 });
  shop("Maple Ridge Woollens")
    .joins(170, "growth")
    .trades(170, { currency: "CAD", orders: 240, basket: 110 });
  shop("Thistle & Tweed")
    .joins(140, "growth")
    .trades(140, { currency: "GBP", orders: 520, basket: 95 }, "tax_included");
}

function newcomers(shop: NewShop): void {
  shop("Juniper Bath Company").joins(11, "growth").uses(11, 230).trades(11, dollars(90, 50));
  shop("Lantern Toy Workshop").joins(9, "starter").trades(9, dollars(60, 55));
  shop("Meadow Lark Honey").installs(3);
  shop("Nimbus Sleepwear")
    .isAddedByHand(5, null)
    .getsNote(5, "Not installed yet, and still choosing between Growth and Growth Annual.");
  shop("Orchard Row Cider").isAddedByHand(2, "scale", { billedFrom: -10 });
}

function importCases(stage: Stage, shop: NewShop): void {
  const options = { referral: { rule: "all" } } as const;
  const header = "Order,Date,Customer,Subtotal,Currency";
  shop("Pebble Street Prints").joins(130, "starter").trades(130, dollars(150, 60), "totals_only");

  const mistaken = shop("Quill & Compass Maps").joins(190, "growth").trades(190, dollars(210));
  stage.on(22, "finance", async (ctx) => {
    const importId = await stage.dryRun(
      ctx,
      mistaken.id,
      "another-shop.csv",
      `${header}\nB-17,${stage.day(24)},9001,480.00,USD\n`,
      options,
    );
    await stage.confirm(ctx, importId);
    await undoImport(ctx, importId);
    await stage.runJobs();
  });
  mistaken.getsNote(22, "A file from another shop was imported by mistake, and undone the same morning.");

  const waiting = shop("Rosewater Skincare").joins(240, "growth").trades(240, dollars(480, 65));
  const wholesale = [
    header,
    `W-1,${stage.day(6)},5001,310.00,USD`,
    `W-2,${stage.day(5)},5002,see invoice,USD`,
    `W-3,${stage.day(4)},5001,275.50,USD`,
  ];
  stage.on(1, "finance", (ctx) =>
    stage.dryRun(ctx, waiting.id, "wholesale-orders.csv", wholesale.join("\n"), options),
  );

  const ambiguous = shop("Saltmarsh Surf Shop").joins(160, "starter").trades(160, dollars(170));
  const year = stage.midnight(130).getUTCFullYear();
  const market = [header, `M-1,03/04/${year},6001,64.00,USD`, `M-2,04/03/${year},6002,112.00,USD`];
  stage.on(1, "finance", (ctx) =>
    stage.dryRun(ctx, ambiguous.id, "market-stall.csv", market.join("\n"), options),
  );
}

const PLACES =
  "Alder Bluebell Cinder Dune Elm Fern Gale Hazel Indigo Kestrel Larch Moss Northgate Oakhollow Pine Quarry Reed Sorrel Tidewater".split(
    " ",
  );
const TRADES = [
  "Ceramics",
  "Pantry",
  "Pet Supply",
  "Botanicals",
  "Knitwear",
  "Audio",
  "Bookshop",
  "Leather Goods",
  "Spice Traders",
  "Running Co",
  "Home",
];

function ordinaryShops(shop: NewShop): void {
  for (const [index, place] of [...PLACES, ...PLACES.slice(0, 5)].entries()) {
    const merchant = shop(`${place} ${TRADES[index % TRADES.length]}`);
    const { random } = merchant;
    const joined = random.between(20, 365);
    const plan = random.pick([
      "starter",
      "starter",
      "growth",
      "growth",
      "growth",
      "scale",
      "annual",
    ] as const);
    merchant
      .joins(joined, plan, joined < 290 && random.chance(0.2) ? "WELCOME20" : "")
      .uses(joined, plan === "starter" ? 190 : 800)
      .trades(
        joined,
        dollars(Math.round((joined + 60) * (0.25 + 0.6 * random.fraction())), random.between(35, 160)),
      );
    if (plan === "starter" && joined > 150) merchant.picks(random.between(20, 120), "growth");
    if (random.chance(0.25)) {
      merchant.getsNote(
        random.between(2, joined),
        random.pick([
          "Wants invoices copied to their bookkeeper.",
          "Asked how refunds affect the success fee.",
          "Plans a referral campaign next quarter.",
        ]),
      );
    }
  }
}

export function writeStories(stage: Stage): void {
  const shops = new Map<string, Shop>();
  const shop: NewShop = (name) => {
    const made = shops.get(name) ?? new Shop(stage, shops.size + 1, name);
    shops.set(name, made);
    return made;
  };
  catalog(stage);
  exchangeRates(stage);
  pricingCases(shop);
  currencyCases(shop);
  newcomers(shop);
  importCases(stage, shop);
  subscriptionCases(shop);
  ordinaryShops(shop);
  addOnCases(stage, shop);
  paymentCases(stage, shop);
  storeCases(stage, shop);
  creditCases(stage, shop);
  reconciliationCases(stage, shop);
  invoiceCases(stage);
}
