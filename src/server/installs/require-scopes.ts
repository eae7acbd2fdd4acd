import { Refusal } from "@/domain/errors";
import type { Admin } from "@/shopify/admin/client";
import { readScopes } from "@/shopify/admin/scopes";

/** Shopify's own refusal does not always say which scope it wants. */
export async function requireScopes(admin: Admin, needed: readonly string[]): Promise<void> {
  const granted = await readScopes(admin);
  // Whoever may write may read.
  const missing = needed.filter(
    (scope) => !granted.includes(scope) && !granted.includes(scope.replace(/^read_/, "write_")),
  );
  if (missing.length > 0)
    throw new Refusal(
      "conflict",
      `The app lacks the access ${missing.length > 1 ? "scopes" : "scope"} ${missing.join(", ")} on this shop.`,
    );
}
