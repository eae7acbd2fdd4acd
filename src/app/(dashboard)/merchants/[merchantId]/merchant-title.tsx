"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams, useSelectedLayoutSegments } from "next/navigation";
import { useApi } from "@/components/api";
import { PageTitle } from "@/components/page-title";
import { type MerchantPage, PAGE_NAMES } from "./page-names";

/**
 * Support keeps several merchants open at once, so each tab carries the name. The pages cannot give their own
 * titles, since they wait for the merchant to load.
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
