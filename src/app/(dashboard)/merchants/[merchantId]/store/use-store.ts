"use client";

import { useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { useDenial } from "@/components/signed-in";
import { describeMissingScopes } from "@/domain/connection";
import { STORE_SCOPES } from "@/domain/store-billing/settings";

/** Query options that poll, because Shopify finishes shoppers' payments in the background. */
export const LIVE = { refetchInterval: 4000 };

export const useStore = () =>
  useQuery(useApi().storeBilling.view.queryOptions({ merchantId: useMerchant().id }, LIVE));

/** Why the signed-in person cannot change the store's contracts or pre-orders, or undefined if they can. */
export function useStoreDenial(half: keyof typeof STORE_SCOPES): string | undefined {
  const missing = useStore().data?.missingScopes.filter((scope) => STORE_SCOPES[half].includes(scope)) ?? [];
  return useDenial("store:write") ?? (missing.length > 0 ? describeMissingScopes(missing) : undefined);
}
