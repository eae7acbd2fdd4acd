import { z } from "zod";
import type { Visit } from "@/sandbox/state";
import { check, DAY, nextId } from "@/sandbox/state";
import { conclude, cycleAt, skip, startAttempt } from "./billing";
import { placePreOrder } from "./pre-orders";
import { CARDS } from "./state";

// What shoppers, their banks and the app can do in a store.

const shopper = z.number().int().min(1).max(1_000_000);

export const storeActionSchema = z.discriminatedUnion("action", [
  z.object({ action: z.literal("card"), shopper, card: z.enum(CARDS) }),
  z.object({
    action: z.literal("set_store"),
    isOutOfStock: z.boolean().optional(),
    isBankSlow: z.boolean().optional(),
  }),
  /** Places a pre-order under the named selling plans, or else under the newest plan. */
  z.object({
    action: z.literal("pre_order"),
    shopper,
    price: z.string().regex(/^\d{1,6}(\.\d\d)?$/),
    planIds: z.array(z.string()).optional(),
  }),
  /** These act on the shopper's newest contract. With `app_bills`, the app makes a billing attempt itself. */
  z.object({ action: z.enum(["authenticate", "skip_cycle", "app_bills"]), shopper }),
]);

export function actInStore(visit: Visit, request: z.infer<typeof storeActionSchema>): unknown {
  const { shop, now } = visit;
  if (request.action === "set_store") {
    const { action: _set, ...settings } = request;
    return Object.assign(shop.store, settings);
  }
  if (request.action === "pre_order")
    return placePreOrder(visit, request.shopper, request.price, request.planIds);
  const own = shop.store.contracts.filter((each) => each.shopper === request.shopper);
  if (request.action === "card") {
    for (const each of own) each.hasCard &&= request.card !== "none";
    return Object.assign(shop.store.cards, { [request.shopper]: request.card });
  }
  const contract = own.at(-1);
  check(contract, "This shopper has no contract.");
  if (request.action === "skip_cycle") return skip(visit, contract, cycleAt(contract, now + 1));
  if (request.action === "app_bills")
    return startAttempt(visit, contract, `app-${nextId(shop)}`, cycleAt(contract, now - DAY));
  const challenged = contract.attempts.find(({ state }) => state === "ActionRequired");
  check(challenged, "No payment awaits this shopper's confirmation.");
  return conclude(visit, contract, challenged, "Success");
}
