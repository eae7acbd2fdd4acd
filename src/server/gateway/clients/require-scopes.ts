import { describeMissingScopes } from "@/domain/connection";
import { Refusal } from "@/domain/errors";
import type { Admin } from "@/shopify/admin/client";
import { readScopes } from "@/shopify/admin/scopes";

export async function findMissingScopes(admin: Admin, needed: readonly string[]): Promise<string[]> {
  const granted = await readScopes(admin);
  // A write scope includes the matching read scope.
  return needed.filter(
    (scope) => !granted.includes(scope) && !granted.includes(scope.replace(/^read_/, "write_")),
  );
}

/**
 * Throws a refusal that names any access scopes that the app lacks. Shopify's own error does not always name
 * them.
 */
export async function requireScopes(admin: Admin, needed: readonly string[]): Promise<void> {
  const missing = await findMissingScopes(admin, needed);
  if (missing.length > 0) throw new Refusal("conflict", describeMissingScopes(missing));
}
