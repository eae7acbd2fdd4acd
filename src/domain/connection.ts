/** The possible results of the last call to Shopify for a shop, each with advice for staff. */
export const CONNECTION_STATES = {
  unchecked: { label: "Not checked yet", advice: "Sync to read this shop from Shopify." },
  ok: { label: "Connected", advice: "" },
  no_token: {
    label: "No usable token",
    advice: "The app must send a token with PUT /api/v1/merchants/{domain}, or answer its token URL.",
  },
  unauthorized: {
    label: "Token refused (401)",
    advice: "The app may have been uninstalled. If not, it must send a new token.",
  },
  frozen: {
    label: "Shop frozen (402)",
    advice: "The merchant owes Shopify. Nothing is collected until they pay.",
  },
  forbidden: {
    label: "Access forbidden (403)",
    advice: "Shopify bars this shop or this app. Ask Shopify's partner support.",
  },
  gone: {
    label: "Shop not found (404)",
    advice: "The shop has closed. Nothing is collected unless it reopens.",
  },
  locked: {
    label: "Shop locked (423)",
    advice: "Shopify has locked the shop. The merchant must contact Shopify.",
  },
  inactive: {
    label: "Shop inactive",
    advice: "Shopify reports the shop as inactive. Nothing is collected until it reopens.",
  },
  access_denied: { label: "Access scope missing", advice: "The app lacks a scope that this call needs." },
  throttled: {
    label: "Throttled",
    advice: "The app has used up its rate limit for this shop. Try again shortly.",
  },
  timeout: { label: "Timed out", advice: "Shopify did not answer in time." },
  unavailable: { label: "Shopify unavailable", advice: "Shopify is failing or cannot be reached." },
  bad_reply: {
    label: "Unexpected reply",
    advice: "Shopify's answer could not be understood. The API version may be out of date.",
  },
  uninstalled: { label: "Uninstalled", advice: "The merchant has removed the app." },
} as const;

export type ConnectionState = keyof typeof CONNECTION_STATES;

/** Whether the shop is frozen, closed, locked or inactive, so that no revenue is expected from it. */
export function isShopUnavailable(state: ConnectionState): boolean {
  return state === "frozen" || state === "gone" || state === "locked" || state === "inactive";
}

/** Whether a failure is probably temporary, and so says nothing about the shop itself. */
export function isTransientFailure(state: ConnectionState): boolean {
  return state === "throttled" || state === "timeout" || state === "unavailable";
}

export const describeMissingScopes = (missing: readonly string[]): string =>
  `The app lacks the access ${missing.length > 1 ? "scopes" : "scope"} ${missing.join(", ")} on this shop.`;
