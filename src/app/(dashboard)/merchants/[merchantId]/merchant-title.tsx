"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams, useSelectedLayoutSegments } from "next/navigation";
import { useApi } from "@/components/api";
import { PageTitle } from "@/components/page-title";
import { type MerchantPage, PAGE_NAMES } from "./page-names";

/**
 * The browser title of a merchant's pages. It names the merchant, because support keeps several open at once.
 * The pages cannot set their own titles, because they render only after the merchant has loaded.
 */
export function MerchantTitle({ nameAtFirst }: { nameAtFirst: string }) {
  const { merchantId, ...ids } = useParams<{ merchantId: string }>();
  const merchant = useQuery(useApi().merchants.get.queryOptions({ merchantId })).data;
  const placeholders = new Map(Object.entries(ids).map(([param, id]) => [id, `[${param}]`]));
  const page = useSelectedLayoutSegments()
    .map((segment) => placeholders.get(segment) ?? segment)
    .join("/") as MerchantPage;
  return <PageTitle within={merchant?.name ?? nameAtFirst}>{page && PAGE_NAMES[page]}</PageTitle>;
}
