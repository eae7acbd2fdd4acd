// The demo's credits and refunds. Every figure is made up.

import { doubleCreditWarnings } from "@/domain/credits/check-request";
import type { CreditForm } from "@/domain/credits/request";
import {
  approveCredit,
  creditRequest,
  recheckCreditsAtShopify,
  rejectCredit,
  requestCredit,
  viewCredit,
  viewCreditableAmounts,
} from "@/server/books/credits";
import { playShop } from "@/server/office/sandbox";
import type { Context, StaffContext } from "@/server/platform/context";
import type { NewShop, Shop } from "./shop";
import type { Stage } from "./stage";

type Typed = Pick<CreditForm, "method" | "amount" | "category" | "note">;

async function asStaff(ctx: Context): Promise<StaffContext> {
  const { id, name, email, role } = await ctx.db.staff.findUniqueOrThrow({
    where: { id: ctx.actor.staffId ?? "" },
  });
  return {
    ...ctx,
    staff: { id, name, email, role, sessionId: "", hasSecondFactor: false, mustAddSecondFactor: false },
  };
}

class Case {
  private noteId = "";

  constructor(
    private readonly stage: Stage,
    private readonly shop: Shop,
  ) {}

  /** Staff request money back on the latest paid base fee. A goodwill request names no charge. */
  asks(daysAgo: number, typed: Typed): this {
    this.shop.staff(daysAgo, async (given, subject) => {
      const ctx = await asStaff(given);
      await recheckCreditsAtShopify(ctx, subject.merchantId);
      const creditable = await viewCreditableAmounts(ctx, { ...subject, source: { kind: "merchant" } });
      const charge =
        typed.category === "goodwill"
          ? undefined
          : creditable.charges.find(({ kind, paidAt }) => kind === "recurring" && paidAt);
      const asked = {
        ...typed,
        chargeId: charge?.id ?? "",
        currency: creditable.currencies[0] ?? "",
        days: null,
      };
      const ticketUrl = `https://help.demo.example/tickets/${4000 - daysAgo}`;
      const request = {
        ...subject,
        ...asked,
        ticketUrl,
        acceptedWarnings: doubleCreditWarnings(creditable, asked),
      };
      this.noteId = (await requestCredit(ctx, creditRequest.parse(request))).id;
    });
    return this;
  }

  isDecided(daysAgo: number, rejection?: string): this {
    this.stage.on(daysAgo, "finance", async (given) => {
      const [ctx, id] = [await asStaff(given), this.noteId];
      const acceptedWarnings = (await viewCredit(ctx, id)).warnings;
      await (rejection
        ? rejectCredit(ctx, { id, reason: rejection })
        : approveCredit(ctx, { id, reason: "", acceptedWarnings }));
    });
    return this;
  }

  /** Someone refunds the latest paid base fee in the Partner Dashboard. */
  isRefunded(daysAgo: number, amount: string, namesCharge = true): this {
    this.shop.staff(daysAgo, async (ctx, { merchantId }) => {
      const { transactions } = await playShop(ctx, this.shop.domain);
      const saleId = transactions.findLast(({ type }) => type === "AppSubscriptionSale")?.id;
      await playShop(ctx, this.shop.domain, { action: "refund_sale", saleId, amount, namesCharge });
      await recheckCreditsAtShopify(ctx, merchantId);
    });
    return this;
  }
}

export function creditCases(stage: Stage, shopNamed: NewShop): void {
  const of = (name: string) => new Case(stage, shopNamed(name));
  of("Amber Kettle Coffee")
    .asks(95, {
      method: "credit",
      amount: "15.00",
      category: "outage",
      note: "Referral links were down for two days.",
    })
    .asks(36, {
      method: "credit",
      amount: "25.00",
      category: "goodwill",
      note: "Thanks for a detailed bug report.",
    });
  of("Birch & Bramble Outfitters")
    .asks(24, {
      method: "credit",
      amount: "124.50",
      category: "outage",
      note: "Half a period without analytics, during their sale.",
    })
    .isDecided(23);
  of("Cobalt Cycle Works")
    .asks(18, {
      method: "credit",
      amount: "300.00",
      category: "goodwill",
      note: "They say that a competitor offers this much.",
    })
    .isDecided(17, "They already have a lower rate.");
  of("Yarrow Apothecary").asks(1, {
    method: "credit",
    amount: "150.00",
    category: "billing_error",
    note: "The agency discount was promised from the first day.",
  });
  of("Brass Compass Travel")
    .asks(28, {
      method: "refund",
      amount: "59.00",
      category: "unused_time",
      note: "Uninstalled, and did not use the last period.",
    })
    .isRefunded(27, "59.00");
  of("Quill & Compass Maps").asks(9, {
    method: "refund",
    amount: "20.00",
    category: "billing_error",
    note: "Asked for money back, and not for a credit.",
  });
  of("Foxglove Paper Goods").isRefunded(6, "10.00", false);
  shopNamed("Maple Ridge Woollens").does(2, { action: "fault", kind: "refused", on: "appCreditCreate" });
  of("Maple Ridge Woollens").asks(2, {
    method: "credit",
    amount: "12.00",
    category: "goodwill",
    note: "A slow reply to their last ticket.",
  });
}
