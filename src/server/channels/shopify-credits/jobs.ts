import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { scheduleCreditCheck } from "@/server/books/credits";
import { asCreditNote } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { ignoreShopifyFault } from "@/shopify/errors";
import { nextCreditCheckAt, syncShopifyCredits } from "./sync-credits";

async function checkPendingCredits(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  const due = (
    await ctx.db.creditNote.findMany({
      where: { lookAt: { lte: now } },
      orderBy: { lookAt: "asc" },
      take: 100,
    })
  ).map(asCreditNote);
  for (const [merchantId, notes] of groupBy(due, (note) => note.merchantId)) {
    for (const note of notes) await scheduleCreditCheck(ctx.db, note, nextCreditCheckAt(note, now));
    await ignoreShopifyFault(syncShopifyCredits(ctx, merchantId));
  }
}

export const checkPendingCreditsJob = defineJob({
  name: "credits_follow",
  schedule: "* * * * *",
  input: z.undefined(),
  run: checkPendingCredits,
});
