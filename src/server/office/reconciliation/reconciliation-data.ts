import { AWAITING_COLLECTION } from "@/domain/invoices/lifecycle";
import { merchantStatus } from "@/domain/merchants/merchant";
import type { Money } from "@/domain/money";
import type { FindingKind } from "@/domain/reconciliation";
import { addDays, later } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import type { ChargeWithSale } from "@/server/books/charges";
import {
  asCreditNote,
  asStoredInvoice,
  type StoredCreditNote,
  type StoredInvoice,
} from "@/server/books/documents";
import {
  loadUnreportedUnits,
  reportsByCycle,
  type UnreportedUnits,
} from "@/server/channels/pricing-contracts";
import { matchPayouts } from "@/server/office/payouts";
import type { Tx } from "@/server/platform/db";
import type {
  PartnerEvent,
  PartnerTransaction,
  PayoutImport,
  PayoutRow,
  UsageReport,
} from "@/server/platform/generated/client";

/**
 * Everything that a reconciliation compares for one merchant: what Tallyhouse billed, what Shopify charged,
 * and what was paid and paid out.
 */
export interface ReconciliationData {
  billing: Billing;
  now: Date;
  charges: ChargeWithSale[];
  /** The invoices that are approved but not collected yet. */
  invoices: StoredInvoice[];
  notes: StoredCreditNote[];
  transactions: PartnerTransaction[];
  creditEvents: PartnerEvent[];
  reportsByCycle: UsageReport[][];
  unitsOwed: UnreportedUnits[];
  payouts: PayoutRow[];
  /** True if a merchant with no plan has recorded usage in the last week. */
  isInUse: boolean;
  coverage: ShopifyDataCoverage;
}

/** How much of Shopify's data Tallyhouse has. Nothing is reported as missing outside this range. */
export interface ShopifyDataCoverage {
  transactionsThrough: Date | null;
  payoutFiles: Pick<PayoutImport, "firstCharge" | "lastPayoutAt">[];
}

/**
 * A difference between Tallyhouse (`ours`) and Shopify (`theirs`), which becomes a finding. `stake` is the
 * amount of money in question.
 */
export interface Discrepancy {
  kind: FindingKind;
  /** Distinguishes this discrepancy from others of the same kind. */
  subjectId: string;
  ours: string;
  theirs: string;
  stake: Money | null;
}

export async function loadCoverage(db: Tx): Promise<ShopifyDataCoverage> {
  const { transactionsThrough } = await db.installation.findFirstOrThrow({
    select: { transactionsThrough: true },
  });
  return {
    transactionsThrough,
    payoutFiles: await db.payoutImport.findMany({ select: { firstCharge: true, lastPayoutAt: true } }),
  };
}

async function usesWithoutPlan(tx: Tx, { merchant, install }: Billing, now: Date): Promise<boolean> {
  if (!install || !["no_plan", "cancelled"].includes(merchantStatus(merchant, now))) return false;
  const since = [merchant.trialEndsAt, merchant.billingEndsAt].reduce<Date>(
    (latest, end) => later(latest, end ?? latest),
    addDays(now, -7),
  );
  return (
    (await tx.usageEvent.findFirst({
      where: { merchantId: merchant.id, status: "counted", occurredAt: { gt: since } },
    })) !== null
  );
}

export async function loadReconciliationData(
  tx: Tx,
  billing: Billing,
  coverage: ShopifyDataCoverage,
  now: Date,
): Promise<ReconciliationData> {
  const where = { merchantId: billing.merchant.id };
  const transactions = await tx.partnerTransaction.findMany({ where, orderBy: { createdAt: "asc" } });
  const charges = await tx.charge.findMany({
    where: { ...where, status: "active", test: false },
    orderBy: [{ createdAt: "asc" }, { number: "asc" }],
  });
  return {
    billing,
    now,
    coverage,
    transactions,
    charges: charges.map((charge) => ({
      ...charge,
      sale: transactions.find(({ id }) => id === charge.saleId) ?? null,
    })),
    invoices: (
      await tx.invoice.findMany({ where: { ...where, isDirect: false, status: { in: AWAITING_COLLECTION } } })
    ).map(asStoredInvoice),
    notes: (await tx.creditNote.findMany({ where })).map(asCreditNote),
    creditEvents: await tx.partnerEvent.findMany({
      where: { ...where, type: { in: ["credit_pending", "credit_failed"] } },
    }),
    reportsByCycle: billing.subscriptions.some(({ contract }) => contract)
      ? await reportsByCycle(tx, where)
      : [],
    unitsOwed: await loadUnreportedUnits(tx, billing, now),
    payouts: coverage.payoutFiles.length > 0 ? await matchPayouts(tx, billing.merchant, transactions) : [],
    isInUse: await usesWithoutPlan(tx, billing, now),
  };
}
