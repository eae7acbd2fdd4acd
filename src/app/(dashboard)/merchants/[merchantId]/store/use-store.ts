"use client";

import { useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { useDenial } from "@/components/signed-in";
import { describeMissingScopes } from "@/domain/connection";
import { STORE_SCOPES } from "@/domain/store-billing/settings";

/** Payments end at Shopify in their own time, so the tab keeps looking. */
export const LIVE = { refetchInterval: 4000 };

export const useStore = () =>
  useQuery(useApi().storeBilling.view.queryOptions({ merchantId: useMerchant().id }, LIVE));

/** Why the signed-in person cannot write to this half of the store, or undefined. */
export function useStoreDenial(half: keyof typeof STORE_SCOPES): string | undefined {
  const missing = useStore().data?.missingScopes.filter((scope) => STORE_SCOPES[half].includes(scope)) ?? [];
  return useDenial("store:write") ?? (missing.length > 0 ? describeMissingScopes(missing) : undefined);
}
