import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { countField, dayField, firstOrdersField, percentField } from "@/domain/fields";
import type { BilledAccount } from "@/domain/invoices/account";
import { type CalculatedInvoice, calculateInvoice } from "@/domain/invoices/calculate-invoice";
import {
  firstPeriodIndex,
  openPeriodIndex,
  type Period,
  periodByIndex,
  TRIAL_PERIOD_INDEX,
} from "@/domain/periods";
import type { SuccessFeeTerms } from "@/domain/plans/terms";
import { formatCount } from "@/domain/text";
import { startOfDay } from "@/domain/time";
import { loadMerchant, type MerchantWithTerms, merchantIdInput } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { billedAccountOf } from "./billed-account";
import { countOrdersIn, loadInvoiceInput } from "./load-invoice-input";

/**
 * A preview prices its orders in memory, and a range that a person picks could hold all of a shop's orders.
 */
const MAX_ORDERS_IN_RANGE = 250_000;

export const previewRequest = merchantIdInput.extend({
  /** The index of the period to preview. With no period and no range, the open period is used. */
  period: countField(TRIAL_PERIOD_INDEX, 2000).optional(),
  /** From midnight UTC on `from` up to, and not including, `to`. */
  range: z.object({ from: dayField, to: dayField }).optional(),
  whatIf: z.object({ rate: percentField.optional(), firstOrders: firstOrdersField.optional() }).optional(),
});

type PreviewRequest = z.infer<typeof previewRequest>;

export interface CalculatedPreview {
  merchant: MerchantWithTerms;

  account: BilledAccount;
  /** Null if the preview is for a range of days. */
  periodIndex: number | null;
  invoice: CalculatedInvoice;
  /** Set when `invoice` is a what-if, with the invoice at the agreed terms to compare. */
  whatIf: { terms: Partial<SuccessFeeTerms>; agreed: CalculatedInvoice } | null;
  madeAt: Date;
}

async function rangeOf(
  db: Tx,
  merchantId: string,
  { from, to }: { from: string; to: string },
): Promise<Period> {
  if (to <= from) throw new Refusal("invalid", "The end must come after the start.", "range.to");
  const range = { start: startOfDay(from), end: startOfDay(to) };
  if ((await countOrdersIn(db, merchantId, range)) > MAX_ORDERS_IN_RANGE) {
    throw new Refusal(
      "too_large",
      `This range holds more than ${formatCount(MAX_ORDERS_IN_RANGE)} orders. Choose a shorter one.`,
    );
  }
  return range;
}

/**
 * Calculates the invoice for a period or a range of days, at the agreed or at what-if terms. It stores
 * nothing.
 */
export async function previewInvoice(
  services: Services,
  request: PreviewRequest,
): Promise<CalculatedPreview> {
  const { db, clock } = services;
  const { merchantId, range, whatIf } = request;
  const merchant = await loadMerchant(db, merchantId);
  const account = billedAccountOf(channelOf(services, merchant).policy, merchant);
  if (!account)
    throw new Refusal("conflict", "This merchant has no plan yet, so there is nothing to invoice.");

  const madeAt = clock.now();
  const index = request.period ?? openPeriodIndex(account.calendar, madeAt);
  if (index < firstPeriodIndex(account.calendar))
    throw new Refusal("invalid", "This period ended before billing began.", "period");
  const period = range ? await rangeOf(db, merchantId, range) : periodByIndex(account.calendar, index);

  const input = await loadInvoiceInput(db, merchantId, account, period);
  const agreed = calculateInvoice(input);
  const preview = { merchant, account, periodIndex: range ? null : index, madeAt };
  if (!whatIf?.rate && !whatIf?.firstOrders) return { ...preview, invoice: agreed, whatIf: null };
  return { ...preview, invoice: calculateInvoice({ ...input, whatIf }), whatIf: { terms: whatIf, agreed } };
}
