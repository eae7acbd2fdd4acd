import { setTimeout as pause } from "node:timers/promises";
import type { Services } from "@/server/platform/context";
import { log } from "@/server/platform/log";
import { ShopifyFault } from "@/shopify/errors";

const LONGEST_WAIT_MS = 20_000;

const POLL_INTERVAL_MS = 40;

/**
 * Waits for one of the Partner API's four rate-limit slots, takes it and returns its id. The slot frees
 * itself after `heldMs`, so a process that dies cannot keep it.
 */
async function takeSlot({ pool }: Services, heldMs: number): Promise<number> {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  while (performance.now() < deadline) {
    const { rows } = await pool.query<{ id: number }>(
      `UPDATE "PartnerSlot" SET "freeAt" = clock_timestamp() + $1 * interval '1 ms'
       WHERE id = (SELECT id FROM "PartnerSlot" WHERE "freeAt" <= clock_timestamp() LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING id`,
      [heldMs],
    );
    if (rows[0]) return rows[0].id;
    await pause(POLL_INTERVAL_MS);
  }
  throw new ShopifyFault(
    "unavailable",
    "The Partner API's rate limit is used up by other work. Try again shortly.",
  );
}

/**
 * Runs a call in a rate-limit slot, and keeps the slot until `windowMs` after the reply. Counting from the
 * reply ensures that no network delay can make five calls reach Shopify within one second.
 */
export async function withRateLimit<T>(
  services: Services,
  windowMs: number,
  call: () => Promise<T>,
): Promise<T> {
  const slot = await takeSlot(services, services.shopify.timeoutMs + windowMs);
  try {
    return await call();
  } finally {
    await services.pool
      .query(`UPDATE "PartnerSlot" SET "freeAt" = clock_timestamp() + $2 * interval '1 ms' WHERE id = $1`, [
        slot,
        windowMs,
      ])
      .catch((err: unknown) => log.warn({ err }, "Could not free a Partner API slot"));
  }
}
