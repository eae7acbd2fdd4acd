/**
 * Returns the numeric part of an id: "42" for "gid://shopify/Order/42" or for "42". Ids stay strings, because
 * many are too long for a JavaScript number.
 */
export function bareId(id: string): string {
  return /^gid:\/\/(?:shopify|partners)\/\w+\/(\d+)/i.exec(id)?.[1] ?? id;
}

/**
 * Builds the id that the Partner API's older fields take. The fields added in 2026-07 take "gid://shopify/…".
 */
export const partnersGid = (type: "App" | "Shop", id: string): string => `gid://partners/${type}/${id}`;

export const shopifyGid = (type: string, id: string): string => `gid://shopify/${type}/${id}`;

/** Converts an id from either namespace to the Admin API's "gid://shopify/…" form. */
export const asAdminGid = (id: string): string => id.replace(/^gid:\/\/partners\//, "gid://shopify/");
