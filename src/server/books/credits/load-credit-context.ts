import { z } from "zod";
import type { CreditableAmounts, CreditableCharge } from "@/domain/credits/creditable-amounts";
import { APPROVAL_LIMIT_CURRENCY, type CreditSource, creditSourceSchema } from "@/domain/credits/request";
import { amountOf, formatMoney, money } from "@/domain/money";
import { discountedBaseFee } from "@/domain/subscriptions/proration";
import { addDays } from "@/domain/time";
import {
  type Billing,
  continuingSubscription,
  loadBilling,
  merchantIdInput,
} from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { type ChargeWithSale, prorationOf } from "@/server/books/charges";
import type { StaffContext } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { type CreditHistory, ceilingOfCharge, loadCreditHistory, unmatchedAdjustmentsOn } from "./ceilings";
import { sharesOfCharge } from "./charge-shares";
import { approvalLimitOf, usdRatesOf } from "./credit-limits";
import { correctionWarnings, earlierCreditNoteWarning, recentCreditWarnings } from "./credit-warnings";
import { type CreditTarget, loadCreditTarget } from "./load-credit-target";

const CHARGES_OFFERED = 40;
const RECENT_DAYS = 7;

function toCreditableCharge(
  history: CreditHistory,
  charge: ChargeWithSale,
  isForBalance: boolean,
): CreditableCharge {
  const { id, name, kind, test, createdAt, periodStart, periodEnd, sale } = charge;
  return {
    id,
    name,
    kind,
    test,
    createdAt,
    amount: amountOf(charge),
    left: ceilingOfCharge(history, charge, isForBalance),
    paidAt: sale?.createdAt ?? null,
    period: periodStart && periodEnd && { start: periodStart, end: periodEnd },
    proration: prorationOf(history.billing, charge),
    shares: sharesOfCharge(history, charge),
    warnings: [
      ...(isForBalance ? [] : correctionWarnings(history.invoices, charge)),
      ...history.notes.filter(({ chargeId }) => chargeId === id).map(earlierCreditNoteWarning),
      ...unmatchedAdjustmentsOn(history, charge).map(
        ({ gross, currency }) =>
          `Shopify gave back ${formatMoney(money(-gross, currency))} that nobody has matched yet. It counts against this charge until then.`,
      ),
    ],
  };
}

/** Everything that is needed to check a request for a credit or a refund. */
export interface CreditContext {
  creditable: CreditableAmounts;
  part: CreditTarget | null;
  history: CreditHistory;
}

interface CreditOrigin {
  source: CreditSource;
  /** This charge is offered even if it is not among the latest `CHARGES_OFFERED`. */
  chargeId?: string | null;
  /** The id of a credit note that is being checked again, and must not count against itself. */
  id?: string;
}

export async function loadCreditContext(
  db: Tx,
  ctx: StaffContext,
  billing: Billing,
  { source, chargeId, id }: CreditOrigin,
): Promise<CreditContext> {
  const { merchant, install } = billing;
  const now = ctx.clock.now();
  const { keepsCreditsInBalance } = channelOf(ctx, merchant).policy;
  const history = await loadCreditHistory(db, billing, id);
  // A stored note reserved its part of a line, an order or a balance when it was requested, so that target is
  // not checked again.
  const part = id ? null : await loadCreditTarget(db, ctx, history, source, now);
  const charges = (part ?? history).charges.filter(
    (charge, position) => position < CHARGES_OFFERED || charge.id === chargeId,
  );
  const billedIn = [merchant.agreements.at(-1)?.terms.currency, install?.currency].flatMap(
    (currency) => currency ?? [],
  );
  const currencies =
    source.kind === "balance"
      ? [source.currency]
      : [...new Set(billedIn.length > 0 ? billedIn : [APPROVAL_LIMIT_CURRENCY])];
  const running = continuingSubscription(billing);
  const creditable: CreditableAmounts = {
    part: part && { title: part.title, left: part.left, share: part.share },
    charges: charges.map((charge) => toCreditableCharge(history, charge, source.kind === "balance")),
    needsCharge: "invoiceId" in source && !keepsCreditsInBalance,
    direct: keepsCreditsInBalance ? (source.kind === "balance" ? "balance" : "credit") : null,
    currencies,
    warnings: await recentCreditWarnings(db, history, addDays(now, -RECENT_DAYS)),
    isInstalled: install !== null && merchant.shopId !== null && merchant.block !== "uninstalled",
    monthlyFee: running?.terms.interval === "thirty_days" ? discountedBaseFee(running) : null,
    allowance: await approvalLimitOf(db, history, ctx.staff.role, now),
    usdRates: await usdRatesOf(
      db,
      [...new Set([...currencies, ...charges.map(({ currency }) => currency)])],
      now,
    ),
    now,
  };
  return { creditable, part, history };
}

export const creditableQuery = merchantIdInput.extend({
  source: creditSourceSchema,
  chargeId: z.uuid().optional(),
});

export async function viewCreditableAmounts(
  ctx: StaffContext,
  query: z.infer<typeof creditableQuery>,
): Promise<CreditableAmounts> {
  return (await loadCreditContext(ctx.db, ctx, await loadBilling(ctx.db, query.merchantId), query))
    .creditable;
}
