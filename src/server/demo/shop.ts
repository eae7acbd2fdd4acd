import { randomUUID } from "node:crypto";
import type { OrderFileOptions } from "@/domain/file-options";
import type { Terms } from "@/domain/plans/terms";
import { addNote } from "@/server/history/add-note";
import { recordTerms } from "@/server/merchants/record-terms";
import { addMerchant } from "@/server/merchants/save-merchant";
import { type Export, exportOrders, makeOrders, REFERRAL_PREFIX, type Trade } from "./made-up-orders";
import { DEMO_PLANS, type DemoPlan } from "./made-up-plans";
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
  readonly random: Random;

  constructor(
    private readonly stage: Stage,
    private readonly number: number,
    readonly name: string,
  ) {
    this.random = new Random(number);
  }

  joins(
    daysAgo: number,
    plan: DemoPlan | null,
    { billedFrom = daysAgo, trialEnded }: { billedFrom?: number; trialEnded?: number } = {},
  ): this {
    const { stage } = this;
    const handle = this.name
      .toLowerCase()
      .normalize("NFD")
      .replace(/[^a-z ]/g, "")
      .replace(/ +/g, "-");
    stage.on(daysAgo, "support", async (ctx) => {
      const merchant = await addMerchant(ctx, {
        name: this.name,
        domain: `made-up-${handle}.myshopify.com`,
        email: `billing@${handle}.example`,
        shopId: String(70_000_000_000 + this.number * 7919),
        planId: plan ? stage.planId(plan) : "",
        startsOn: stage.day(billedFrom),
        trialEndsOn: trialEnded === undefined ? "" : stage.day(trialEnded),
      });
      this.id = merchant.id;
    });
    return this;
  }

  /** Finance imports an export every few months. Each overlaps the last, and so brings late payments and refunds. */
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
      });
    }
    return this;
  }

  changesTerms(
    daysAgo: number,
    plan: DemoPlan,
    reason: string,
    { from = daysAgo, negotiated }: { from?: number; negotiated?: Partial<Terms> } = {},
  ): this {
    const { stage } = this;
    const terms = negotiated && { ...DEMO_PLANS[plan].terms, ...negotiated };
    stage.on(daysAgo, "support", (ctx) =>
      recordTerms(ctx, {
        merchantId: this.id,
        planId: stage.planId(plan),
        terms,
        reason,
        startsOn: stage.day(from),
        trialEndsOn: "",
      }),
    );
    return this;
  }

  getsNote(daysAgo: number, body: string): this {
    this.stage.on(daysAgo, "support", (ctx) => addNote(ctx, { id: randomUUID(), merchantId: this.id, body }));
    return this;
  }
}
