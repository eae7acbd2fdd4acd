/** "gid://shopify/Order/42" and "42" name one thing. Ids stay text: many are too long for a number. */
export function bareId(id: string): string {
  return /^gid:\/\/(?:shopify|partners)\/\w+\/(\d+)/i.exec(id)?.[1] ?? id;
}

/** The Partner API's older fields take this spelling. Its additions of 2026-07 take the next. */
export const partnersGid = (type: "App" | "Shop", id: string): string => `gid://partners/${type}/${id}`;

export const shopifyGid = (type: string, id: string): string => `gid://shopify/${type}/${id}`;

/** An id from either namespace, as the Admin API spells it. */
export const asAdminGid = (id: string): string => id.replace(/^gid:\/\/partners\//, "gid://shopify/");
