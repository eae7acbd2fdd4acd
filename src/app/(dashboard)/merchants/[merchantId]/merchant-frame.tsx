"use client";

import { useQuery } from "@tanstack/react-query";
import { Undo2 } from "lucide-react";
import { useParams, usePathname, useSelectedLayoutSegment } from "next/navigation";
import type { ReactNode } from "react";
import { useApi } from "@/components/api";
import { CreditButton } from "@/components/credits/credit-dialog";
import { MerchantContext } from "@/components/current-merchant";
import { InOnePiece } from "@/components/in-one-piece";
import { PageHeader } from "@/components/layout";
import { useMe } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { MERCHANT_LOOKS, StatusBadge } from "@/components/status-badges";
import { Tabs } from "@/components/tabs";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import type { MerchantView } from "@/server/accounts/merchants";
import { ImportButton } from "./imports/import-dialog";
import { type MerchantPage, PAGE_NAMES } from "./page-names";
import { OfferButton } from "./subscription/offer-button";
import { TermsButton } from "./terms-dialog";

function tabsOf(merchant: MerchantView, isDemo: boolean): MerchantPage[] {
  const tabs: MerchantPage[] = ["", "billing", "statement", "preview", "usage", "orders", "imports"];
  if (merchant.hasStoreBilling) tabs.push("store");
  if (isDemo && !isBilledDirectly(merchant)) tabs.push("sandbox");
  return tabs;
}

export function MerchantFrame({ children }: { children: ReactNode }) {
  const { merchantId } = useParams<{ merchantId: string }>();
  const { isDemo } = useMe();
  const current = useSelectedLayoutSegment() ?? "";
  const path = usePathname();
  const query = useQuery(useApi().merchants.get.queryOptions({ merchantId }));
  return (
    // Once the merchant has loaded, a failed refresh is ignored, so that nothing typed into the page is lost.
    <Loaded query={{ ...query, error: query.data ? null : query.error }} lines={8}>
      {(merchant) => (
        <MerchantContext value={merchant}>
          <PageHeader
            back={{ href: "/merchants", label: "Merchants" }}
            title={merchant.name}
            badge={<StatusBadge look={MERCHANT_LOOKS[merchant.status]} />}
            description={[merchant.domain, merchant.agreement?.planName].filter(Boolean).join(" · ")}
            actions={
              <>
                <ImportButton />
                <CreditButton icon={Undo2} start={{ merchantId }} />
                {isBilledDirectly(merchant) ? (
                  <TermsButton tone="primary">
                    {merchant.agreement ? "Change plan" : "Record a plan"}
                  </TermsButton>
                ) : (
                  <OfferButton />
                )}
              </>
            }
          />
          <Tabs
            label="Merchant"
            tabs={tabsOf(merchant, isDemo).map((segment) => ({
              href: `/merchants/${merchantId}${segment && `/${segment}`}`,
              label: PAGE_NAMES[segment],
              isCurrent: segment === current,
            }))}
          />
          {/* Store billing's pages share one key, so that their own frame stays on screen. */}
          <InOnePiece key={current === "store" ? current : path}>{children}</InOnePiece>
        </MerchantContext>
      )}
    </Loaded>
  );
}
