import { randomUUID } from "node:crypto";
import type { OrderFileOptions } from "@/domain/file-options";
import type { Terms } from "@/domain/plans/terms";
import type { Offer } from "@/domain/subscriptions/offer";
import type { Action } from "@/sandbox/merchant";
import { offerPlan, requestSubscription } from "@/server/channels/offers";
import { addMerchant } from "@/server/channels/recorded-terms";
import { setReferralRule } from "@/server/metering/orders";
import { addNote } from "@/server/office/history";
import { DEMO_APP, DEMO_PLANS, type DemoPlan, playInstall, playShop } from "@/server/office/sandbox";
import type { Context } from "@/server/platform/context";
import { invoiceRecentPeriodsOnly, reportUsage, reviewInvoices } from "./invoice-stories";
import { type Export, exportOrders, makeOrders, REFERRAL_PREFIX, type Trade } from "./made-up-orders";
import { Random } from "./random";
import type { Stage } from "./stage";

const BY_REFERRAL_CODE: OrderFileOptions = {
  referral: { rule: "discount_code", prefix: REFERRAL_PREFIX },
};

const HISTORY_DAYS = 60;
const EXPORT_EVERY_DAYS = 130;
const OVERLAP_DAYS = 15;

/** One made-up merchant, with the things that can happen to them. Days count back from today. */
export class Shop {
  id = "";
  private hasAllInvoices = false;
  readonly domain: string;
  private readonly handle: string;
  readonly random: Random;

  constructor(
    private readonly stage: Stage,
    private readonly number: number,
    readonly name: string,
  ) {
    this.random = new Random(number);
    this.handle = name
      .toLowerCase()
      .normalize("NFD")
      .replace(/[^a-z ]/g, "")
      .replace(/ +/g, "-");
    this.domain = `made-up-${this.handle}.myshopify.com`;
  }

  /** Schedules an action by staff. `subject` holds the merchant's id and a new idempotency key. */
  staff(
    daysAgo: number,
    act: (ctx: Context, subject: { merchantId: string; key: string }) => Promise<unknown>,
  ): this {
    this.stage.on(daysAgo, "support", (ctx) => act(ctx, { merchantId: this.id, key: randomUUID() }));
    return this;
  }

  /** Schedules an action at Shopify, and then processes its webhooks. */
  does(daysAgo: number, action: Action): this {
    return this.staff(daysAgo, (ctx) => playShop(ctx, this.domain, action).then(() => this.stage.runJobs()));
  }

  installs(daysAgo: number, settings: { currency?: string; isDevelopment?: boolean } = {}): this {
    return this.staff(daysAgo, async (ctx) => {
      // Drop the shop's webhooks, because Tallyhouse does not know the shop yet.
      await playShop(ctx, this.domain, {
        action: "set",
        webhookMode: "missing",
        name: this.name,
        email: `billing@${this.handle}.example`,
        ...settings,
      });
      await playShop(ctx, this.domain, { action: "set", webhookMode: "normal" });
      this.id = await playInstall(ctx, this.domain, this.name);
    });
  }

  /** The merchant picks a plan in the app, and approves the offer. */
  picks(daysAgo: number, plan: DemoPlan, discountCode = ""): this {
    const request = () => ({ plan: this.stage.planId(plan), discountCode, replacement: "standard" as const });
    return this.staff(daysAgo, (ctx) =>
      requestSubscription({ ...ctx, actor: DEMO_APP }, this.id, request()),
    ).does(daysAgo, { action: "approve" });
  }

  joins(daysAgo: number, plan: DemoPlan, discountCode?: string): this {
    return this.installs(daysAgo, { currency: DEMO_PLANS[plan].terms.currency })
      .picks(daysAgo, plan, discountCode)
      .staff(
        daysAgo,
        async (ctx) => this.hasAllInvoices || invoiceRecentPeriodsOnly(ctx, this.stage, this.id),
      );
  }

  keepsAllInvoices(): this {
    this.hasAllInvoices = true;
    return this;
  }

  /**
   * Reports usage for the shop. Call it before `trades`, so that the invoices that `trades` reviews include
   * it.
   */
  uses(days: number, perPeriod: number): this {
    return this.staff(1, (ctx) =>
      reportUsage(ctx, this.domain, new Random(this.number), days - 1, perPeriod),
    );
  }

  /** Staff add a merchant whom Tallyhouse does not reach at Shopify, and record their terms. */
  isAddedByHand(
    daysAgo: number,
    plan: DemoPlan | null,
    { billedFrom = daysAgo, trialEnded }: { billedFrom?: number; trialEnded?: number } = {},
  ): this {
    const { stage, name, domain } = this;
    return this.staff(daysAgo, async (ctx) => {
      const dates = {
        startsOn: stage.day(billedFrom),
        trialEndsOn: trialEnded === undefined ? "" : stage.day(trialEnded),
      };
      const details = {
        platform: "shopify" as const,
        name,
        domain,
        email: `billing@${this.handle}.example`,
        shopId: "",
        planId: plan ? stage.planId(plan) : "",
      };
      this.id = (await addMerchant(ctx, { ...details, ...dates })).id;
    });
  }

  /**
   * Gives the shop orders, which finance imports every few months. Each export overlaps the one before, and
   * so brings late payments and refunds.
   */
  trades(sinceDaysAgo: number, trade: Trade, layout: Export["layout"] = "shopify"): this {
    const { stage } = this;
    const orders = makeOrders(this.random, trade, {
      start: stage.midnight(sinceDaysAgo + HISTORY_DAYS),
      end: stage.midnight(1),
    });
    for (let daysAgo = 1; daysAgo < sinceDaysAgo; daysAgo += EXPORT_EVERY_DAYS) {
      const day = stage.midnight(daysAgo);
      const isFirst = daysAgo + EXPORT_EVERY_DAYS >= sinceDaysAgo;
      const from = stage.midnight(daysAgo + EXPORT_EVERY_DAYS + OVERLAP_DAYS);
      const exported = orders.filter(({ placedAt }) => placedAt < day && (isFirst || placedAt >= from));
      const fileName = `orders_export_${stage.day(daysAgo)}.csv`;
      stage.on(daysAgo, "finance", async (ctx) => {
        const file = exportOrders(exported, {
          shopNumber: this.number,
          currency: trade.currency,
          day,
          layout,
        });
        await stage.confirm(ctx, await stage.dryRun(ctx, this.id, fileName, file, BY_REFERRAL_CODE));
        if (isFirst)
          await setReferralRule(ctx, {
            merchantId: this.id,
            rule: { discountPrefix: REFERRAL_PREFIX, tag: "", noteAttribute: "" },
          });
        if (daysAgo === 1 || this.hasAllInvoices) await reviewInvoices(ctx, this.id);
      });
    }
    return this;
  }

  isOffered(
    daysAgo: number,
    plan: DemoPlan,
    reason: string,
    negotiated: Partial<Terms> = {},
    more: Partial<Offer> = {},
  ): this {
    const { name, terms } = DEMO_PLANS[plan];
    return this.staff(daysAgo, (ctx, subject) => {
      const plain = {
        planId: this.stage.planId(plan),
        name,
        discount: null,
        discountCode: "",
        test: false,
        replacement: "standard",
      } as const;
      return offerPlan(ctx, {
        ...subject,
        reason,
        offer: { ...plain, terms: { ...terms, trialDays: 0, ...negotiated }, ...more },
      });
    });
  }

  approves(daysAgo: number): this {
    return this.does(daysAgo, { action: "approve" });
  }

  getsNote(daysAgo: number, body: string): this {
    return this.staff(daysAgo, (ctx, { merchantId, key }) => addNote(ctx, { id: key, merchantId, body }));
  }
}

/** Returns the shop with this name, and creates the shop if the name is new. */
export type NewShop = (name: string) => Shop;
