import { z } from "zod";
import { type CreditStep, creditStatusAfter } from "@/domain/credits/lifecycle";
import { parseMoney } from "@/domain/money";
import { advanceCreditNote } from "@/server/books/credits";
import { loadCreditNote } from "@/server/books/documents";
import { defineOperation } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { createCredit } from "@/shopify/partner/credits";
import { syncShopifyCredits } from "./sync-credits";

async function advanceIfOpen(
  tx: Tx,
  id: string,
  step: CreditStep,
  data: Prisma.CreditNoteUpdateInput = {},
): Promise<void> {
  const note = await loadCreditNote(tx, id);
  if (creditStatusAfter(note.status, step)) await advanceCreditNote(tx, note, step, data);
}

const markAccepted = async (tx: Tx, id: string, shopifyId?: string): Promise<void> => {
  const { failedIds, approvedAt } = await loadCreditNote(tx, id);
  if (!shopifyId || !failedIds.includes(shopifyId))
    await advanceIfOpen(tx, id, "accept", { shopifyId, problem: null, endedAt: null, lookAt: approvedAt });
};

export const creditOperation = defineOperation({
  name: "credit.sent",
  input: z.object({
    shopId: z.string(),
    amount: z.string(),
    currency: z.string(),
    description: z.string(),
    test: z.boolean(),
  }),
  send: ({ partner }, { amount, currency, ...credit }) =>
    createCredit(partner(), { ...credit, price: parseMoney(amount, currency) }),
  failsOnItsOwnPage: true,
  look: syncShopifyCredits,
  succeeded: (tx, id, { shopifyId }) => markAccepted(tx, id, shopifyId),
  confirmed: markAccepted,
  lost: (tx, id) => advanceIfOpen(tx, id, "lose"),
  async abandoned(tx, id) {
    const { merchantId, shopifyId } = await loadCreditNote(tx, id);
    // Shopify already holds a credit for the note, so the note does not fail with this attempt.
    if (shopifyId) return;
    const latest = await tx.operation.findFirst({
      where: { merchantId, subjectId: id },
      orderBy: { id: "desc" },
    });
    await advanceIfOpen(tx, id, "fail", {
      problem: latest?.status === "failed" ? latest.problem : "A person found that it never reached Shopify.",
    });
  },
  happened: async (tx, id) => (await loadCreditNote(tx, id)).shopifyId,
});
