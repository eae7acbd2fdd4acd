// GraphQL helpers shared by the Admin API and Partner API clients.

import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import type { Money } from "@/domain/money";
import { toDecimal } from "@/domain/money";
import { nearestMoney } from "@/domain/rounding";
import { ShopifyFault, ShopifyRefusal } from "./errors";
/** A GraphQL document, with the shape that its data must have. */
export interface GraphqlDocument<Data> {
  text: string;
  data: z.ZodType<Data>;
}

export interface GraphqlClient {
  request<Data>(document: GraphqlDocument<Data>, variables?: Record<string, unknown>): Promise<Data>;
}

export const replySchema = z.object({
  data: z.unknown().optional(),
  errors: z
    .array(
      z.object({
        message: z.string(),
        extensions: z.object({ code: z.string().optional().catch(undefined) }).optional(),
      }),
    )
    .optional(),
});

/** Runs a function that parses a reply, and turns any error into a "bad_reply" fault. */
export function parseReplyOrFault<T>(read: () => T): T {
  try {
    return read();
  } catch {
    throw new ShopifyFault("bad_reply", "Shopify's answer does not have the shape that was asked for.", true);
  }
}

const THROTTLED_TRIES = 3;

/**
 * Runs a call, and retries it only if it was throttled. That retry is safe, because Shopify throttles a call
 * before executing any of it.
 */
export async function retryIfThrottled<T>(attempt: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ShopifyFault) || error.state !== "throttled" || tries === THROTTLED_TRIES)
        throw error;
      await pause(200 * tries);
    }
  }
}

/** Builds a GraphQL client that retries throttled calls. */
export function createRetryingClient(attempt: GraphqlClient["request"]): GraphqlClient {
  return { request: (document, variables = {}) => retryIfThrottled(() => attempt(document, variables)) };
}

/** The result of a successful write to Shopify. */
export interface MutationResult {
  shopifyId: string;
  /** The page where the merchant approves the charge. Only the mutation returns this URL: no query does. */
  confirmationUrl: string | null;
}

export const userErrorsShape = z
  .array(z.object({ message: z.string(), code: z.string().nullish() }))
  .nullable();

export function refuseOnUserErrors({ userErrors }: { userErrors: z.infer<typeof userErrorsShape> }): void {
  if (userErrors?.some(({ code }) => code === "THROTTLED"))
    throw new ShopifyFault("throttled", "Shopify asks to wait before another attempt.");
  if (userErrors?.length) throw new ShopifyRefusal(userErrors.map(({ message }) => message).join(" "));
}

const identified = z.object({ id: z.string() });

const payloadShape = z.object({
  payload: z.object({
    userErrors: userErrorsShape,
    made: z
      .union([identified, z.array(identified), z.object({ shop: identified }).transform(({ shop }) => shop)])
      .nullable(),
    confirmationUrl: z
      .url({ protocol: /^https?$/ })
      .nullable()
      .optional(),
  }),
});
type Mutation = GraphqlDocument<z.infer<typeof payloadShape>>;

/**
 * Builds a mutation document whose `selection` asks only for the id of the result, aliased as `made`, and any
 * confirmation URL. A sync then reads the new state from Shopify, as it does for any other change.
 */
export function mutation(
  field: string,
  parameters: Record<string, string>,
  selection: string,
  errorFields = "message",
): Mutation {
  const declared = Object.entries(parameters).map(([name, type]) => `$${name}: ${type}`);
  const passed = Object.keys(parameters).map((name) => `${name}: $${name}`);
  return {
    text: `mutation ${field}(${declared.join(", ")}) { payload: ${field}(${passed.join(", ")}) { userErrors { ${errorFields} } ${selection} } }`,
    data: payloadShape,
  };
}

/** Runs a mutation and returns the id of its result. Throws if Shopify reports user errors or no result. */
export async function mutate(
  client: GraphqlClient,
  document: Mutation,
  variables: Record<string, unknown>,
): Promise<MutationResult> {
  const { payload } = await client.request(document, variables);
  refuseOnUserErrors(payload);
  const { made, confirmationUrl = null } = payload;
  const [first] = [made ?? []].flat();
  if (!first)
    throw new ShopifyFault("bad_reply", "Shopify answered with neither a result nor a reason.", true);
  return { shopifyId: first.id, confirmationUrl };
}

export const dateTimeShape = z.iso.datetime({ offset: true }).transform((text) => new Date(text));

export const decimalShape = z.string().regex(/^-?\d+(\.\d+)?$/);

export const moneyV2Shape = z
  .object({ amount: decimalShape, currencyCode: z.string() })
  .transform(({ amount: decimal, currencyCode }) => nearestMoney(decimal, currencyCode));

export const moneyInput = (value: Money) => ({ amount: toDecimal(value), currencyCode: value.currency });
