import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { scheduleNextLook } from "@/server/books/credits";
import { asCreditNote } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { ignoreShopifyFault } from "@/shopify/errors";
import { lookForCredits, nextLookAt } from "./follow-credits";

async function followPendingCredits(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  const due = (
    await ctx.db.creditNote.findMany({
      where: { lookAt: { lte: now } },
      orderBy: { lookAt: "asc" },
      take: 100,
    })
  ).map(asCreditNote);
  for (const [merchantId, notes] of groupBy(due, (note) => note.merchantId)) {
    for (const note of notes) await scheduleNextLook(ctx.db, note, nextLookAt(note, now));
    await ignoreShopifyFault(lookForCredits(ctx, merchantId));
  }
}

export const followCreditsJob = defineJob({
  name: "credits_follow",
  schedule: "* * * * *",
  input: z.undefined(),
  run: followPendingCredits,
});
