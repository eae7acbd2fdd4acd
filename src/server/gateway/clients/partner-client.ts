import { setTimeout as pause } from "node:timers/promises";
import { Refusal } from "@/domain/errors";
import type { Services } from "@/server/platform/context";
import { log } from "@/server/platform/log";
import { requireSandboxInDemo } from "@/server/platform/sandbox-url";
import { ShopifyFault } from "@/shopify/errors";
import { createPartner, type Partner } from "@/shopify/partner/client";
import { partnerStoreUrl } from "@/shopify/urls";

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
async function withRateLimit<T>(services: Services, windowMs: number, call: () => Promise<T>): Promise<T> {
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

export const PARTNER_API_NOT_SET_UP =
  "The Partner API is not set up. Set SHOPIFY_PARTNER_ID, SHOPIFY_PARTNER_TOKEN and SHOPIFY_APP_ID.";

/**
 * Returns a client for the Partner API, limited to four calls a second across all processes. A call may wait
 * for a slot, so never make one inside a transaction.
 */
export function partnerFor(services: Services): Partner {
  const { partner, timeoutMs } = services.shopify;
  if (!partner) throw new ShopifyFault("no_token", PARTNER_API_NOT_SET_UP);
  const sandboxUrl = requireSandboxInDemo(services);
  return createPartner({
    ...partner,
    sandboxUrl,
    timeoutMs,
    inTurn: (call) => withRateLimit(services, partner.windowMs, call),
  });
}

/**
 * Rethrows a failed call to Shopify as a refusal, for an action that must not go ahead on outdated data.
 * Other errors are rethrown unchanged.
 */
export function refuseOnFault(error: unknown): never {
  throw error instanceof ShopifyFault
    ? new Refusal("shopify_unavailable", `${error.message} Nothing was changed.`)
    : error;
}

/** Returns the URL of a shop's page in the Partner Dashboard. */
export function partnerDashboardUrlOf({ shopify, config }: Services, shopId: string | null): string {
  return partnerStoreUrl(shopify.partner?.organizationId ?? "", shopId, config.sandboxUrl);
}
