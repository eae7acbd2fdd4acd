/** "gid://shopify/Order/42" and "42" name one thing. Ids stay text: many are too long for a number. */
export function bareId(id: string): string {
  return /^gid:\/\/(?:shopify|partners)\/\w+\/(\d+)/i.exec(id)?.[1] ?? id;
}
