// The demo's cases of a subscription's life. Every name and figure is made up.
import { Refusal } from "@/domain/errors";
import { makeOneTimeCharge } from "@/server/channels/billing-api";
import { cancelSubscription, extendTrial, raiseCap } from "@/server/channels/offers";
import { syncMerchant } from "@/server/channels/sync";
import { adminFor } from "@/server/gateway/clients";
import { DEMO_PLANS } from "@/server/office/sandbox";
import { createSubscription } from "@/shopify/admin/mutations";
import { dollars } from "./made-up-orders";
import type { NewShop } from "./shop";

const charge = (name: string, amount: string) => ({
  charge: { name, amount, currency: "USD", test: false },
  reason: "",
});

function offers(shop: NewShop): void {
  const threeMonthsOff = { discount: { kind: "percentage", value: "25", intervals: 3 } } as const;
  shop("Umber Leatherworks")
    .joins(200, "growth")
    .trades(200, dollars(330, 150))
    .isOffered(30, "scale", "Suggested after a strong autumn.")
    .does(29, { action: "decline" })
    .isOffered(
      1,
      "scale",
      "A second try, with three periods at a discount.",
      { baseFee: "199" },
      threeMonthsOff,
    );
  shop("Velvet Fern Florist").joins(300, "annual").trades(300, dollars(160, 60)).picks(12, "growth");
  shop("Willow Bend Yarns")
    .joins(120, "starter")
    .trades(120, dollars(110, 55))
    .isOffered(7, "growth", "Asked for the lower rate.")
    .does(7, { action: "fault", kind: "refused", on: "appSubscriptionCancel" })
    .isOffered(7, "scale", "Changed their mind.")
    .approves(7)
    .approves(6);
  shop("Yarrow Apothecary")
    .joins(90, "scale", "AGENCY50")
    .trades(90, dollars(260, 70))
    .staff(20, (ctx, subject) => raiseCap(ctx, { ...subject, amount: "4000" }))
    .approves(20);
  shop("Zephyr Kite Company")
    .joins(16, "growth")
    .staff(4, (ctx, subject) =>
      extendTrial(ctx, { ...subject, days: 14, reason: "Their theme's launch slipped." }),
    );
}

function endings(shop: NewShop): void {
  shop("Acorn Hollow Games")
    .joins(270, "growth")
    .trades(270, dollars(190, 45))
    .staff(1, (ctx, subject) =>
      cancelSubscription(ctx, { ...subject, prorate: true, reason: "Closing the referral programme." }),
    );
  shop("Brass Compass Travel").joins(220, "growth").does(45, { action: "uninstall" });
  shop("Copper Pot Kitchen")
    .joins(160, "starter")
    .trades(160, dollars(120, 90))
    .does(40, { action: "uninstall" })
    .installs(37)
    .picks(37, "starter");
  shop("Dewdrop Nursery")
    .joins(240, "growth")
    .staff(9, (ctx, { merchantId }) => syncMerchant(ctx, merchantId))
    .does(8, { action: "set", condition: "frozen" });
}

function oddities(shop: NewShop): void {
  shop("Ember Forge Knives")
    .installs(210)
    .staff(210, async (ctx, { merchantId }) => {
      const terms = { ...DEMO_PLANS.growth.terms, baseFee: "39", trialDays: 0 };
      const offer = {
        name: "Founders' deal",
        terms,
        discount: null,
        test: false,
        replacement: "standard",
      } as const;
      await createSubscription(await adminFor(ctx, merchantId), offer, "https://app.example/billing");
    })
    .approves(210);
  shop("Flint & Tinder Outdoor")
    .installs(75, { isDevelopment: true })
    .picks(75, "growth")
    .does(15, { action: "set", isDevelopment: false });
  shop("Gossamer Bridal")
    .installs(185)
    .staff(183, (ctx, subject) => makeOneTimeCharge(ctx, { ...subject, ...charge("Annual plan", "120") }))
    .approves(183);
  shop("Hearthstone Bakery")
    .joins(110, "growth")
    .trades(110, dollars(200, 30))
    .does(1, { action: "fault", kind: "lost_request", on: "appPurchaseOneTimeCreate" })
    .staff(1, (ctx, subject) =>
      makeOneTimeCharge(ctx, { ...subject, ...charge("Theme setup", "149") }).catch((error: unknown) => {
        if (!(error instanceof Refusal) || error.code !== "outcome_unknown") throw error;
      }),
    );
  shop("Ironwood Guitars")
    .joins(145, "growth")
    .trades(145, dollars(90, 400))
    .does(3, { action: "request_data", shopper: 7 })
    .does(2, { action: "garble" });
}

export function subscriptionCases(shop: NewShop): void {
  offers(shop);
  endings(shop);
  oddities(shop);
}
