import { takeFault, withUserErrors } from "./faults";
import { adminMutations } from "./mutations";
import { orderMutations, orderRoot } from "./orders";
import { queryRoot } from "./queries";
import { json, type Reply } from "./reply";
import { graphqlRequest, runGraphql } from "./run-graphql";
import { ADMIN_SCHEMA } from "./schema";
import type { Shop, Visit } from "./state";
import { contractMutations, contractRoot } from "./store-billing/contracts";
import { preOrderMutations, preOrderRoot } from "./store-billing/pre-orders";

const BUCKET = 2000;
const RESTORE_PER_SECOND = 100;
const SHUT: Partial<Record<Shop["condition"], number>> = {
  frozen: 402,
  barred: 403,
  closed: 404,
  locked: 423,
};

const buckets = new WeakMap<Shop, { available: number; at: number; realAt: number }>();

/** Returns a shop's rate-limit bucket, which refills with real time and when the sandbox's clock jumps. */
function bucketOf({ shop, now }: Visit): { available: number } {
  const realAt = performance.now();
  const last = buckets.get(shop) ?? { available: BUCKET, at: now, realAt };
  const seconds = Math.max(now - last.at, realAt - last.realAt) / 1000;
  const bucket = {
    available: Math.min(BUCKET, last.available + seconds * RESTORE_PER_SECOND),
    at: now,
    realAt,
  };
  buckets.set(shop, bucket);
  return bucket;
}

/**
 * Estimates a query's cost as Shopify does: 10 for a mutation, and for a list the most that it could return.
 */
function requestedCost(query: string): number {
  return /^\s*mutation/.test(query)
    ? 10
    : [...query.matchAll(/first: (\d+)/g)].reduce((cost, [, first]) => cost + 4 * Number(first), 5);
}

export interface AdminCall {
  token: string;
  body: unknown;
  clientId: string;
  usesAppPricing: boolean;
  approvalUrl(id: string): string;
}

export function answerAdmin(
  visit: Visit,
  { token, body, clientId, approvalUrl, usesAppPricing }: AdminCall,
): Reply {
  const { shop, now } = visit;
  shop.adminCalls++;
  const shutStatus = SHUT[shop.condition];
  if (shutStatus) return json(shutStatus, { errors: "Unavailable Shop" });
  const expiresAt = Object.hasOwn(shop.tokens, token) ? shop.tokens[token] : undefined;
  if (!expiresAt || expiresAt <= now) return json(401, { errors: "Invalid API key or access token" });

  const request = graphqlRequest.parse(body);
  const { query } = request;
  const bucket = bucketOf(visit);
  const requestedQueryCost = requestedCost(query);
  const reply = (result: object, actualQueryCost: number | null = null) => {
    const throttleStatus = {
      maximumAvailable: BUCKET,
      currentlyAvailable: Math.floor(bucket.available),
      restoreRate: RESTORE_PER_SECOND,
    };
    return json(200, {
      ...result,
      extensions: { cost: { requestedQueryCost, actualQueryCost, throttleStatus } },
    });
  };
  const error = (code: string, message: string) => reply({ errors: [{ message, extensions: { code } }] });

  const fault = takeFault(shop, query);
  if (fault === "lost_request") return "hang up";
  if (fault === "unavailable") return json(503, { errors: "Service Unavailable" });
  if (fault === "access_denied") return error("ACCESS_DENIED", "Access denied");
  if (shop.condition === "inactive") return error("SHOP_INACTIVE", "The shop is not active");
  if (fault === "throttled") bucket.available = requestedQueryCost - 10;
  if (bucket.available < requestedQueryCost) return error("THROTTLED", "Throttled");

  const rootValue = {
    ...queryRoot(visit, clientId),
    ...orderRoot(visit),
    ...contractRoot(visit),
    ...preOrderRoot(visit),
    ...withUserErrors(
      {
        ...adminMutations(visit, approvalUrl, usesAppPricing),
        ...orderMutations(visit),
        ...contractMutations(visit),
        ...preOrderMutations(visit),
      },
      fault === "refused",
    ),
  };
  const result = runGraphql(ADMIN_SCHEMA, request, rootValue);
  const actualQueryCost = Math.min(requestedQueryCost, JSON.stringify(result).split("{").length);
  bucket.available -= actualQueryCost;

  // These three faults happen after the work is done, so the caller cannot tell that the call took effect.
  if (fault === "lost_reply") return "hang up";
  if (fault === "no_answer") return "stay silent";
  return fault === "internal_error"
    ? error("INTERNAL_SERVER_ERROR", "Internal error")
    : reply(result, actualQueryCost);
}
