import { z } from "zod";
import type { Claim, CreditableCharge } from "@/domain/credits/claim";
import { LIMIT_CURRENCY, type Source, sourceSchema } from "@/domain/credits/request";
import { amountOf, formatMoney, money } from "@/domain/money";
import { priceOf } from "@/domain/subscriptions/proration";
import { addDays } from "@/domain/time";
import { type Billing, continuing, loadBilling, ofMerchant } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { type PaidCharge, prorationOf } from "@/server/books/charges";
import type { StaffContext } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { type Dealings, leftOf, loadDealings, unclearOn } from "./ceilings";
import { sharesOfCharge } from "./charge-shares";
import { allowanceOf, usdRatesOf } from "./credit-limits";
import { correctionsOf, earlierNote, recentWarnings } from "./credit-warnings";
import { loadPart, type Part } from "./load-part";

const CHARGES_OFFERED = 40;
const RECENT_DAYS = 7;

function creditable(dealings: Dealings, charge: PaidCharge, isForBalance: boolean): CreditableCharge {
  const { id, name, kind, test, createdAt, periodStart, periodEnd, sale } = charge;
  return {
    id,
    name,
    kind,
    test,
    createdAt,
    amount: amountOf(charge),
    left: leftOf(dealings, charge, isForBalance),
    paidAt: sale?.createdAt ?? null,
    period: periodStart && periodEnd && { start: periodStart, end: periodEnd },
    proration: prorationOf(dealings.billing, charge),
    shares: sharesOfCharge(dealings, charge),
    warnings: [
      ...(isForBalance ? [] : correctionsOf(dealings.invoices, charge)),
      ...dealings.notes.filter(({ chargeId }) => chargeId === id).map(earlierNote),
      ...unclearOn(dealings, charge).map(
        ({ gross, currency }) =>
          `Shopify gave back ${formatMoney(money(-gross, currency))} that nobody has matched yet. It counts against this charge until then.`,
      ),
    ],
  };
}

export interface Grounds {
  claim: Claim;
  part: Part | null;
  dealings: Dealings;
}

interface Start {
  source: Source;
  /** Offered even if it is not among the latest. */
  chargeId?: string | null;
  /** A note that is being checked again, and must not count against itself. */
  id?: string;
}

export async function loadGrounds(
  db: Tx,
  ctx: StaffContext,
  billing: Billing,
  { source, chargeId, id }: Start,
): Promise<Grounds> {
  const { merchant, install } = billing;
  const now = ctx.clock.now();
  const { keepsCreditsInBalance } = channelOf(ctx, merchant).policy;
  const dealings = await loadDealings(db, billing, id);
  // A note has held its share of a line, an order or a balance since it was asked for.
  const part = id ? null : await loadPart(db, ctx, dealings, source, now);
  const charges = (part ?? dealings).charges.filter(
    (charge, position) => position < CHARGES_OFFERED || charge.id === chargeId,
  );
  const billedIn = [merchant.agreements.at(-1)?.terms.currency, install?.currency].flatMap(
    (currency) => currency ?? [],
  );
  const currencies =
    source.kind === "balance"
      ? [source.currency]
      : [...new Set(billedIn.length > 0 ? billedIn : [LIMIT_CURRENCY])];
  const running = continuing(billing);
  const claim: Claim = {
    part: part && { title: part.title, left: part.left, share: part.share },
    charges: charges.map((charge) => creditable(dealings, charge, source.kind === "balance")),
    needsCharge: "invoiceId" in source && !keepsCreditsInBalance,
    direct: keepsCreditsInBalance ? (source.kind === "balance" ? "balance" : "credit") : null,
    currencies,
    warnings: await recentWarnings(db, dealings, addDays(now, -RECENT_DAYS)),
    isInstalled: install !== null && merchant.shopId !== null && merchant.block !== "uninstalled",
    monthlyFee: running?.terms.interval === "thirty_days" ? priceOf(running) : null,
    allowance: await allowanceOf(db, dealings, ctx.staff.role, now),
    usdRates: await usdRatesOf(
      db,
      [...new Set([...currencies, ...charges.map(({ currency }) => currency)])],
      now,
    ),
    now,
  };
  return { claim, part, dealings };
}

export const claimQuery = ofMerchant.extend({ source: sourceSchema, chargeId: z.uuid().optional() });

export async function viewClaim(ctx: StaffContext, query: z.infer<typeof claimQuery>): Promise<Claim> {
  return (await loadGrounds(ctx.db, ctx, await loadBilling(ctx.db, query.merchantId), query)).claim;
}
