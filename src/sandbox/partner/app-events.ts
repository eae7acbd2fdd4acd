// The App Events API, which answers 202 to an event whether or not it bills it.

import { randomUUID } from "node:crypto";
import Big from "big.js";
import { z } from "zod";
import { takeFault, withFault } from "@/sandbox/faults";
import type { Reply } from "@/sandbox/reply";
import { json } from "@/sandbox/reply";
import type { Visit } from "@/sandbox/state";
import { HOUR } from "@/sandbox/state";
import type { Store } from "@/sandbox/store";

const eventSchema = z.object({
  shop_id: z.string(),
  event_handle: z.string(),
  timestamp: z.iso.datetime(),
  idempotency_key: z.string().min(1).max(64),
  attributes: z.object({ value: z.number() }),
});

const failure = (status: number, code: string, message: string): Reply =>
  json(status, { success: false, error: "Invalid request", errors: [{ field: null, code, message }] });

function count({ shop, now }: Visit, event: z.infer<typeof eventSchema>): void {
  const { event_handle: meter, idempotency_key: key, timestamp, attributes } = event;
  const { contract } = shop;
  const at = Date.parse(timestamp);
  if (shop.appEventKeys.includes(key)) return;
  shop.appEventKeys.push(key);
  const isInWindow =
    contract?.cycleStart && at >= contract.cycleStart && at <= (contract.uninstalledAt ?? now + 5 * 60_000);
  if (!isInWindow || shop.dropsAppEvents || !contract.plan.meters.some(({ handle }) => handle === meter))
    return;
  shop.countedEventKeys.push(key);
  contract.quantities[meter] = new Big(contract.quantities[meter] ?? 0).plus(attributes.value).toFixed();
}

export class AppEventsApi {
  /** When each access token expires. */
  private readonly tokens = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly app: { clientId: string; clientSecret: string },
  ) {}

  issueToken(body: string, now: number): Reply {
    const { client_id, client_secret, grant_type } = JSON.parse(body);
    if (
      client_id !== this.app.clientId ||
      client_secret !== this.app.clientSecret ||
      grant_type !== "client_credentials"
    )
      return json(401, { error: "invalid_client" });
    const token = randomUUID();
    this.tokens.set(token, now + HOUR);
    return json(200, { access_token: token, expires_in: 3599 });
  }

  receive(authorization: string | undefined, body: string, now: number): Reply {
    if ((this.tokens.get(authorization?.replace("Bearer ", "") ?? "") ?? 0) <= now)
      return failure(401, "invalid", "The token is not valid");
    const { data: event, error } = eventSchema.safeParse(JSON.parse(body));
    if (!event) return failure(400, "invalid", error.message);
    const shop = this.store.shopById(event.shop_id.replace(/.*\//, ""));
    if (shop) this.store.advance(shop, now);
    if (!shop || !(shop.installed || shop.contract))
      return failure(403, "not_installed", "The app is not installed");
    const fault = takeFault(shop, "app event");
    if (fault === "refused") return failure(400, "invalid", "The sandbox was told to refuse this");
    return withFault(fault, () => {
      count({ shop, now }, event);
      this.store.save(shop);
      return json(202, { success: true });
    });
  }
}
