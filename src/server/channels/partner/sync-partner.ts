import { z } from "zod";
import { groupBy } from "@/domain/collections";
import type { Period } from "@/domain/periods";
import { addDays, earliest, startOfDay } from "@/domain/time";
import { storeTransactions } from "@/server/channels/transactions";
import { partnerFor } from "@/server/gateway/clients";
import { type Context, withShopifyActor } from "@/server/platform/context";
import { advanceTimeMark, saveInstallationState } from "@/server/platform/installation-state";
import { tryWithSessionLock } from "@/server/platform/locks";
import { defineJob } from "@/server/platform/queue";
import { ShopifyFault } from "@/shopify/errors";
import { readAppEvents, readEvents } from "@/shopify/partner/events";
import { readTransactions } from "@/shopify/partner/transactions";
import { findOrDiscoverMerchant } from "./discover-merchant";
import { processPartnerEvents } from "./process-events";
import { storePartnerEvents } from "./store-events";

/** The date from which the first read starts. The App Store opened in 2009. */
const BACKFILL_START = startOfDay("2009-01-01");
/**
 * Each read goes back this many days before its cursor, because Shopify does not say how late an entry can
 * appear.
 */
const OVERLAP_DAYS = 3;
const LONGEST_WINDOW_DAYS = 365;
const BUSY_WINDOW_DAYS = 30;

type Cursor = "transactionsThrough" | "eventsThrough";

/**
 * Calls `read` for each window of time from a stored cursor to the present. The first run is a backfill of
 * the app's whole history, which resumes where it stopped. `read` returns the number of entries that it
 * found.
 */
async function readFromCursor(
  ctx: Context,
  cursor: Cursor,
  read: (window: Period) => Promise<number>,
): Promise<void> {
  const now = ctx.clock.now();
  const known = (await ctx.db.installation.findFirstOrThrow())[cursor];
  let start = known ? addDays(known, -OVERLAP_DAYS) : BACKFILL_START;
  for (let days = LONGEST_WINDOW_DAYS; start < now; ) {
    const end = earliest([addDays(start, days), now]) ?? now;
    // A window's entries are held in memory, so the windows become shorter once any entry is found.
    if ((await read({ start, end })) > 0) days = BUSY_WINDOW_DAYS;
    await advanceTimeMark(ctx.db, cursor, end);
    start = end;
  }
}

async function syncTransactions(ctx: Context, { start, end }: Period): Promise<number> {
  const reported = await readTransactions(partnerFor(ctx), { createdAtMin: start, createdAtMax: end });
  const stored = await ctx.db.$queryRaw<
    { id: string }[]
  >`SELECT id FROM "PartnerTransaction" WHERE id = ANY(${reported.map(({ id }) => id)})`;
  const known = new Set(stored.map(({ id }) => id));
  for (const fresh of groupBy(
    reported.filter(({ id }) => !known.has(id)),
    ({ shop }) => shop?.domain,
  ).values()) {
    const shop = fresh[0]?.shop;
    await storeTransactions(
      ctx,
      shop ? await findOrDiscoverMerchant(ctx, shop, firstOf(fresh.map(({ createdAt }) => createdAt))) : null,
      fresh,
    );
  }
  return reported.length;
}

const firstOf = (times: Date[]): Date => earliest(times) ?? BACKFILL_START;

async function syncEvents(ctx: Context): Promise<void> {
  const partner = partnerFor(ctx);
  let hasEventsQuery = true;
  await readFromCursor(ctx, "eventsThrough", async (window) => {
    const fromEvents = hasEventsQuery ? await readEvents(partner, window) : null;
    hasEventsQuery = fromEvents !== null;
    const reported = fromEvents ?? (await readAppEvents(partner, window));
    for (const events of groupBy(reported, ({ shop }) => shop.domain).values()) {
      const merchantId =
        events[0] &&
        (await findOrDiscoverMerchant(
          ctx,
          events[0].shop,
          firstOf(events.map(({ occurredAt }) => occurredAt)),
        ));
      if (merchantId) await storePartnerEvents(ctx, merchantId, events);
    }
    await saveInstallationState(ctx.db, { hasEventsQuery });
    return reported.length;
  });
}

/**
 * Stores the Partner API's events and transactions up to the present. Returns the message of Shopify's fault,
 * or null if there was none.
 */
export async function syncPartnerApi(caller: Context): Promise<string | null> {
  const ctx = withShopifyActor(caller);
  const partnerProblem = await syncEvents(ctx)
    .then(() => readFromCursor(ctx, "transactionsThrough", (window) => syncTransactions(ctx, window)))
    .then(
      () => null,
      (error: unknown) => (error instanceof ShopifyFault ? error.message : Promise.reject(error)),
    );
  await saveInstallationState(ctx.db, { partnerProblem });
  return partnerProblem;
}

export const partnerSyncJob = defineJob({
  name: "partner_sync",
  schedule: "*/10 * * * *",
  input: z.undefined(),
  async run(ctx) {
    if (!ctx.shopify.partner) return;
    // The lock keeps runs from overlapping, since a backfill can take longer than the schedule's interval.
    await tryWithSessionLock(ctx.pool, "partner sync", async () => {
      if (!(await syncPartnerApi(ctx))) await processPartnerEvents(withShopifyActor(ctx));
    });
  },
});
