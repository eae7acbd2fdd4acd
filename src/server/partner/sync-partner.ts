import { z } from "zod";
import { groupBy } from "@/domain/collections";
import type { Period } from "@/domain/periods";
import { addDays, earliest, startOfDay } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { ShopifyFault } from "@/shopify/errors";
import { readTransactions } from "@/shopify/partner/transactions";
import { partnerFor } from "./partner-for";
import { storeTransactions } from "./store-transactions";

/** The App Store opened in 2009. */
const BEGINNING = startOfDay("2009-01-01");
/** Shopify does not say how late an entry can show. */
const OVERLAP_DAYS = 3;
const LONGEST_WINDOW_DAYS = 365;
const BUSY_WINDOW_DAYS = 30;

type Cursor = "transactionsThrough";

/** Reads on from a stored cursor to the present. The first time, that is a backfill, and it resumes where it stopped. */
async function readOnward(
  ctx: Context,
  cursor: Cursor,
  read: (window: Period) => Promise<number>,
): Promise<void> {
  const now = ctx.clock.now();
  const known = (await ctx.db.installation.findFirstOrThrow())[cursor];
  let start = known ? addDays(known, -OVERLAP_DAYS) : BEGINNING;
  for (let days = LONGEST_WINDOW_DAYS; start < now; ) {
    const end = earliest([addDays(start, days), now]) ?? now;
    // A window is held in memory, so it shrinks once the app has any history.
    if ((await read({ start, end })) > 0) days = BUSY_WINDOW_DAYS;
    await ctx.db.installation.updateMany({
      where: { OR: [{ [cursor]: null }, { [cursor]: { lt: end } }] },
      data: { [cursor]: end },
    });
    start = end;
  }
}

async function syncTransactions(ctx: Context, { start, end }: Period): Promise<number> {
  const reported = await readTransactions(partnerFor(ctx), { createdAtMin: start, createdAtMax: end });
  const stored = await ctx.db.$queryRaw<
    { id: string }[]
  >`SELECT id FROM "PartnerTransaction" WHERE id = ANY(${reported.map(({ id }) => id)})`;
  const known = new Set(stored.map(({ id }) => id));
  for (const [domain, fresh] of groupBy(
    reported.filter(({ id }) => !known.has(id)),
    ({ shop }) => shop?.domain,
  )) {
    const merchant = domain ? await ctx.db.merchant.findUnique({ where: { domain } }) : null;
    if (merchant || !domain) await storeTransactions(ctx, merchant?.id ?? null, fresh);
  }
  return reported.length;
}

/** Returns what went wrong, if the Partner API could not be read. */
export async function syncPartner(ctx: Context): Promise<string | null> {
  const partnerProblem = await readOnward(ctx, "transactionsThrough", (window) =>
    syncTransactions(ctx, window),
  ).then(
    () => null,
    (error: unknown) => (error instanceof ShopifyFault ? error.message : Promise.reject(error)),
  );
  await ctx.db.installation.updateMany({ data: { partnerProblem } });
  return partnerProblem;
}

export const partnerSyncJob = defineJob({
  name: "partner_sync",
  schedule: "*/10 * * * *",
  input: z.undefined(),
  run: async (ctx) => void (ctx.shopify.partner && (await syncPartner(ctx))),
});
