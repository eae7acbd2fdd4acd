"use client";

import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useEffect, useRef } from "react";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { useDenial } from "@/components/signed-in";

const WHILE_WAITING_MS = 2000;
const OTHERWISE_MS = 20_000;

/** The merchant's subscriptions. It polls, because the merchant may act at Shopify while this page is open. */
export function useSubscriptions() {
  const { id: merchantId } = useMerchant();
  const queries = useQueryClient();
  const query = useQuery(
    useApi().subscriptions.view.queryOptions(
      { merchantId },
      {
        refetchInterval: ({ state }) =>
          state.data?.offer || state.data?.capRequest ? WHILE_WAITING_MS : OTHERWISE_MS,
      },
    ),
  );

  // A sync that happened elsewhere may have changed the history, the terms and the preview too.
  const connection = query.data?.connection;
  const version = connection && `${connection.state} ${connection.syncedAt?.getTime()}`;
  const seen = useRef(version);
  useEffect(() => {
    if (seen.current && seen.current !== version)
      void queries.invalidateQueries(undefined, { cancelRefetch: false });
    seen.current = version;
  }, [version, queries]);
  return query;
}

export function useMoneyAtStake() {
  return useQuery(useApi().subscriptions.moneyAtStake.queryOptions({ merchantId: useMerchant().id }));
}

/** Why nothing can be sent to Shopify for this merchant, or undefined. */
export function useWriteBlock(): string | undefined {
  const denial = useDenial("subscriptions:write");
  const { block } = useMerchant();
  return denial ?? (block === "uninstalled" ? "The app is not installed on this shop." : undefined);
}
