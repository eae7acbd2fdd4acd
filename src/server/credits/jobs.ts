import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { lockMerchant } from "@/server/merchants/get-merchant";
import { findAtShopify } from "@/server/operations/find-at-shopify";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { orNothing } from "@/shopify/errors";
import { lookForCredits, nextLookAt } from "./follow-credits";
import { refreshDealings } from "./issue-note";
import { asNote } from "./stored-note";

/** Looks at Shopify now. It sends nothing. */
export async function checkCredits(ctx: Context, merchantId: string): Promise<void> {
  await refreshDealings(ctx, merchantId);
  await ctx.db.$transaction((tx) =>
    lockMerchant(tx, merchantId).then(() => findAtShopify(tx, ctx, merchantId)),
  );
}

async function followPendingCredits(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  const due = (
    await ctx.db.creditNote.findMany({
      where: { lookAt: { lte: now } },
      orderBy: { lookAt: "asc" },
      take: 100,
    })
  ).map(asNote);
  for (const [merchantId, notes] of groupBy(due, (note) => note.merchantId)) {
    for (const note of notes)
      await ctx.db.creditNote.updateMany({
        where: { id: note.id, status: "pending" },
        data: { lookAt: nextLookAt(note, now) },
      });
    await orNothing(lookForCredits(ctx, merchantId));
  }
}

export const followCreditsJob = defineJob({
  name: "credits_follow",
  schedule: "* * * * *",
  input: z.undefined(),
  run: followPendingCredits,
});
