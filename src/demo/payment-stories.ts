import { privatePlanHandle } from "@/domain/app-pricing/private-plan";
import type { Platform } from "@/domain/merchants/platforms";
import { money, toDecimal } from "@/domain/money";
import { addDays } from "@/domain/time";
import { approveInvoices, closePeriodsJob } from "@/server/books/invoices";
import { openOrderPayment, recordTransfer } from "@/server/books/payments";
import { addMerchant } from "@/server/channels/recorded-terms";
import { recordAppOrders } from "@/server/metering/orders";
import { type DemoPlan, playProvider, playShop } from "@/server/office/sandbox";
import { Random } from "./random";
import type { NewShop } from "./shop";
import type { Stage } from "./stage";

// The demo's stores outside Shopify, and their payments. Every name and figure is made up.

/** A made-up store outside Shopify. Its methods count days back from today. */
class Store {
  private merchantId = "";
  private readonly domain: string;

  constructor(
    private readonly stage: Stage,
    name: string,
    platform: Platform,
    plan: DemoPlan,
    joined: number,
  ) {
    const handle = privatePlanHandle(name);
    this.domain = `shop.${handle}.example`;
    stage.on(joined, "support", async (ctx) => {
      const details = { name, platform, domain: this.domain, email: `billing@${handle}.example`, shopId: "" };
      this.merchantId = (
        await addMerchant(ctx, {
          ...details,
          planId: stage.planId(plan),
          startsOn: stage.day(joined),
          trialEndsOn: "",
        })
      ).id;
    });
    const random = new Random(joined);
    for (let daysAgo = joined - 14; daysAgo > 1; daysAgo -= 30) {
      stage.on(daysAgo, "support", (ctx) => {
        const orders = Array.from({ length: random.between(4, 9) }, (_, number) => ({
          ...{
            id: `${daysAgo}0${number}`,
            customer: { id: String(random.between(1, 40)) },
            currency: "USD",
            status: "paid",
            referred: true,
          },
          placedAt: addDays(ctx.clock.now(), -random.between(1, 27)).toISOString(),
          subtotal: String(random.between(30, 260)),
        }));
        return recordAppOrders(ctx, this.merchantId, orders);
      });
    }
  }

  isInvoiced(daysAgo: number): this {
    this.stage.on(daysAgo, "finance", async (ctx) => {
      const { merchantId } = this;
      await closePeriodsJob.execute(ctx, { input: { merchantId } }, 1);
      await approveInvoices(ctx, {
        invoices: await ctx.db.invoice.findMany({ where: { merchantId, status: "draft" } }),
      });
    });
    return this;
  }

  /** The merchant pays what is open on the newest invoice, plus `cents`, which may be negative. */
  pays(daysAgo: number, by: "bank" | "provider", cents = 0n): this {
    this.stage.on(daysAgo, "finance", async (ctx) => {
      const { id, reference, expected, received, currency } = await ctx.db.payment.findFirstOrThrow({
        where: { merchantId: this.merchantId },
        orderBy: { id: "desc" },
      });
      const amount = toDecimal(money(expected - received + cents, currency));
      await (by === "bank"
        ? recordTransfer(ctx, {
            id,
            key: String(daysAgo),
            amount,
            receivedOn: this.stage.day(daysAgo),
            bankReference: `MADE-UP-${reference.slice(-3)}-${daysAgo}`,
          })
        : playProvider(ctx, { reference, type: "received", amount, currency }));
    });
    return this;
  }
}

export function paymentCases(stage: Stage, shop: NewShop): void {
  new Store(stage, "Tern Island Teas", "woocommerce", "growth", 112)
    .isInvoiced(97)
    .pays(92, "bank")
    .isInvoiced(65)
    .pays(60, "provider")
    .isInvoiced(35)
    .pays(30, "bank", -2500n)
    .isInvoiced(4);
  new Store(stage, "Osprey Bike Parts", "bigcommerce", "scale", 84)
    .isInvoiced(69)
    .pays(63, "provider")
    .isInvoiced(37)
    .pays(33, "provider")
    .isInvoiced(6)
    .pays(3, "bank", 4000n);
  new Store(stage, "Wren Letterpress", "other", "starter", 50).isInvoiced(35).pays(31, "provider");
  stage.on(2, "finance", (ctx) =>
    playProvider(ctx, { reference: "INVOICE NOV", type: "received", amount: "25.00", currency: "USD" }),
  );

  const wholesaler = shop("Jasper Ridge Outfitters").does(8, {
    action: "order",
    shopper: 3,
    subtotal: "840",
    isUnpaid: true,
  });
  stage.on(8, "finance", async (ctx) => {
    const orderId = (await playShop(ctx, wholesaler.domain)).orders?.at(-1)?.id ?? "";
    const { reference } = await openOrderPayment(ctx, {
      merchantId: wholesaler.id,
      key: orderId,
      orderId,
      expiresAfterHours: 720,
    });
    await playProvider(ctx, { reference, type: "received", amount: "500.00", currency: "USD" });
    await stage.runJobs();
  });
}
