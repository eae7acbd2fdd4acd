import type { ConnectionState } from "@/domain/connection";

/**
 * A call to Shopify that failed without a usable answer, such as a timeout, an HTTP error or a malformed
 * reply.
 */
export class ShopifyFault extends Error {
  constructor(
    readonly state: Exclude<ConnectionState, "ok" | "unchecked">,
    message: string,
    /** False only when it is certain that Shopify changed nothing. */
    readonly mayHaveActed = false,
  ) {
    super(message);
  }
}

/**
 * Rethrows an error with `mayHaveActed` cleared. Use this for a read that precedes a write: however the read
 * failed, the write was not sent.
 */
export function rethrowAsUnsent(error: unknown): never {
  throw error instanceof ShopifyFault ? new ShopifyFault(error.state, error.message) : error;
}

/** Shopify understood a mutation and rejected it. */
export class ShopifyRefusal extends Error {}

const BY_STATUS: Record<number, ShopifyFault["state"]> = {
  401: "unauthorized",
  402: "frozen",
  403: "forbidden",
  404: "gone",
  423: "locked",
  429: "throttled",
};

const MEANINGS: Record<number, string> = {
  402: " The shop is frozen.",
  423: " The shop is locked.",
  429: " The rate limit is used up.",
};

export function faultFromHttpStatus(status: number): ShopifyFault {
  const state = BY_STATUS[status] ?? (status >= 500 ? "unavailable" : "bad_reply");
  const message = `Shopify answered with status ${status}.${MEANINGS[status] ?? ""}`;
  return new ShopifyFault(state, message, status >= 500 || status === 408);
}

const BY_CODE: Record<string, ShopifyFault["state"]> = {
  THROTTLED: "throttled",
  ACCESS_DENIED: "access_denied",
  SHOP_INACTIVE: "inactive",
  INTERNAL_SERVER_ERROR: "unavailable",
};

/** Builds the error for a GraphQL reply that has status 200 but contains `errors`. */
export function faultFromGraphqlErrors(
  errors: { message: string; extensions?: { code?: string } }[],
  hasData: boolean,
): ShopifyFault {
  const state = errors.map(({ extensions }) => BY_CODE[extensions?.code ?? ""]).find(Boolean) ?? "bad_reply";
  // If the reply has data as well as errors, Shopify had begun to execute the request.
  const mayHaveActed = state === "unavailable" || (hasData && state !== "throttled" && state !== "inactive");
  return new ShopifyFault(
    state,
    errors
      .map(({ message }) => message)
      .join(" ")
      .slice(0, 300),
    mayHaveActed,
  );
}

const NEVER_CONNECTED = ["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "UND_ERR_CONNECT_TIMEOUT"];

/**
 * Builds the error for a timeout or a network failure. Shopify may have acted unless no connection was made.
 */
export function faultFromNetworkError(error: unknown): ShopifyFault {
  const { name, cause } = error as Error & { cause?: NodeJS.ErrnoException };
  if (name === "TimeoutError") return new ShopifyFault("timeout", "Shopify did not answer in time.", true);
  if (NEVER_CONNECTED.includes(cause?.code ?? ""))
    return new ShopifyFault("unavailable", "Shopify could not be reached.");
  return new ShopifyFault("unavailable", "The connection to Shopify broke before it had answered.", true);
}

/**
 * Resolves to undefined if a call fails with a Shopify fault. Use this for a read that will be retried
 * anyway, and whose failure proves nothing.
 */
export function ignoreShopifyFault<T>(reading: Promise<T>): Promise<T | undefined> {
  return reading.catch((error: unknown) =>
    error instanceof ShopifyFault ? undefined : Promise.reject(error),
  );
}
