import { z } from "zod";
import type { AddOnLine } from "@/domain/add-ons/lines";
import { orNotFound } from "@/domain/errors";
import type { Account } from "@/domain/invoices/account";
import type { Agreement } from "@/domain/merchants/agreement";
import { cycleOf } from "@/domain/merchants/platforms";
import type { Discount } from "@/domain/plans/discount";
import { storedTerms, type Terms } from "@/domain/plans/terms";
import type { Tx } from "@/server/platform/db";
import type { Merchant, Prisma } from "@/server/platform/generated/client";
import { lock } from "@/server/platform/locks";

export const merchantIdInput = z.object({ merchantId: z.uuid("This merchant does not exist.") });

export interface StoredAgreement extends Agreement {
  id: number;
  planId: string | null;
  subscriptionId: string | null;
  addOns: AddOnLine[];
}

export interface MerchantWithTerms extends Merchant {
  agreements: StoredAgreement[];
}

export type WithParsedTerms<Row> = Omit<Row, "terms" | "discount" | "addOns"> & {
  terms: Terms;
  discount: Discount | null;
  addOns: AddOnLine[];
};

/** Reads the JSON columns of an agreement or a subscription. */
export function withParsedTerms<Row extends { terms: unknown; discount: unknown; addOns: unknown }>(
  row: Row,
): WithParsedTerms<Row> {
  return {
    ...row,
    terms: storedTerms(row.terms),
    discount: row.discount as Discount | null,
    addOns: row.addOns as AddOnLine[],
  };
}

export const WITH_AGREEMENTS = {
  agreements: { orderBy: [{ effectiveFrom: "asc" }, { id: "asc" }] },
} satisfies Prisma.MerchantInclude;

export const asMerchant = (
  row: Prisma.MerchantGetPayload<{ include: typeof WITH_AGREEMENTS }>,
): MerchantWithTerms => ({ ...row, agreements: row.agreements.map(withParsedTerms) });

export async function loadMerchant(db: Tx, id: string): Promise<MerchantWithTerms> {
  return asMerchant(
    orNotFound(await db.merchant.findUnique({ where: { id }, include: WITH_AGREEMENTS }), "merchant"),
  );
}

export async function loadMerchantsByDomain(db: Tx, domains: string[]): Promise<MerchantWithTerms[]> {
  return (await db.merchant.findMany({ where: { domain: { in: domains } }, include: WITH_AGREEMENTS })).map(
    asMerchant,
  );
}

export const takeMerchantLock = (tx: Tx, id: string): Promise<void> => lock(tx, `merchant ${id}`);

/**
 * Takes the merchant's lock and loads the merchant. Nobody else can change their details or terms until the
 * transaction ends.
 */
export async function lockMerchant(tx: Tx, id: string): Promise<MerchantWithTerms> {
  await takeMerchantLock(tx, id);
  return loadMerchant(tx, id);
}

/** Returns a merchant's billing calendar and agreements, or null if the merchant has never had a plan. */
export function accountOf({
  platform,
  billingStartsAt,
  anchors: [anchor, ...restarts],
  agreements: [first, ...rest],
}: MerchantWithTerms): Account | null {
  if (!billingStartsAt || !anchor || !first) return null;
  return {
    calendar: { billingStartsAt, anchors: [anchor, ...restarts], cycle: cycleOf({ platform }) },
    agreements: [first, ...rest],
  };
}

/** A Prisma `include` that adds the merchant's name and domain to a row. */
export const WITH_MERCHANT = { merchant: { select: { name: true, domain: true } } };
