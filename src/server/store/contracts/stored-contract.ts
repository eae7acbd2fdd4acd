import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import type { ContractLine } from "@/domain/store-billing/contract";
import type { PaymentFailureCause } from "@/domain/store-billing/dunning";
import { eraseSentInput } from "@/server/gateway/operations";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { BillingAttempt, StoreContract } from "@/server/platform/generated/client";
import { type Keys, keyedHash } from "@/server/platform/keys";

export const contractIdInput = z.object({ id: z.uuid("This contract does not exist.") });

export interface StoredContract extends Omit<StoreContract, "lines" | "shopifyId"> {
  shopifyId: string;
  lines: ContractLine[];
}

export interface StoredAttempt extends Omit<BillingAttempt, "cause"> {
  cause: PaymentFailureCause | null;
}

export const asContract = (row: StoreContract): StoredContract => ({
  ...row,
  shopifyId: row.shopifyId ?? "",
  lines: row.lines as ContractLine[],
});

export const loadContract = async (db: Tx, id: string): Promise<StoredContract> =>
  asContract(orNotFound(await db.storeContract.findUnique({ where: { id } }), "contract"));

/** Loads a contract's billing attempts, oldest first. */
export async function loadAttempts(db: Tx, contractId: string): Promise<StoredAttempt[]> {
  return (await db.billingAttempt.findMany({
    where: { contractId },
    orderBy: [{ createdAt: "asc" }, { id: "asc" }],
  })) as StoredAttempt[];
}

/**
 * Returns the idempotency key of a billing attempt. The key depends only on the contract, the cycle and the
 * attempt's number, so a database restored from a backup produces the same key.
 */
export const attemptKey = ({ shopifyId }: StoredContract, cycle: number, number: number): string =>
  `tallyhouse-${shopifyId}-cycle-${cycle}-try-${number}`;

export const isOurAttempt = (key: string): boolean => key.startsWith("tallyhouse-");

export const NO_CUSTOMER = { customerId: null, customerHash: null, customerName: null, customerEmail: null };

/**
 * Returns the hash that replaces a contract's imported id once the shopper is erased. The hash is enough to
 * refuse a second import, and reveals nothing else.
 */
export const erasedImportId = (keys: Keys, merchantId: string, importedId: string): string =>
  `erased-${keyedHash(keys.customers, `${merchantId} imported ${importedId}`).slice(0, 16)}`;

export const CONTRACT_CREATED = "contract.created";

/**
 * Erases the customer and address from contract-creation operations that have been sent. Such an operation is
 * sent only once, so the details are not needed again.
 */
export async function eraseContractDrafts(tx: Tx, merchantId: string): Promise<void> {
  await eraseSentInput(tx, merchantId, CONTRACT_CREATED, "contract");
}

export function auditContract(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: StoredContract,
  entry: NewAuditEntry,
): Promise<void> {
  return audit(tx, ctx, { ...entry, merchantId, subjectId: id });
}

const STEP_NOUNS = { pause: "Pause", resume: "Resumption", cancel: "Cancellation", expire: "Expiry" };

export const describeContractStep = ({ shopifyId }: StoredContract, step: keyof typeof STEP_NOUNS): string =>
  `${STEP_NOUNS[step]} of contract ${shopifyId}`;
