import type { Tx } from "@/server/platform/db";

/**
 * Removes a field with personal data from the stored input of every operation of a kind that has been sent.
 */
export async function eraseSentInput(tx: Tx, merchantId: string, kind: string, field: string): Promise<void> {
  await tx.$executeRaw`
    UPDATE "Operation" SET input = input - ${field}::text
    WHERE "merchantId" = ${merchantId}::uuid AND kind = ${kind} AND status NOT IN ('queued', 'sending') AND input -> ${field}::text IS NOT NULL`;
}
