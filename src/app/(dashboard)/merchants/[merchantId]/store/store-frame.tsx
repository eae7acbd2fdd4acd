"use client";

import { useMutation } from "@tanstack/react-query";
import { RefreshCw, ShoppingBag } from "lucide-react";
import { usePathname, useSelectedLayoutSegment } from "next/navigation";
import type { ReactNode } from "react";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { InOnePiece } from "@/components/in-one-piece";
import { Card } from "@/components/layout";
import { Notice } from "@/components/notice";
import { Empty, Loaded } from "@/components/states";
import { Tabs } from "@/components/tabs";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Figures, NONE, Stacked, Time } from "@/components/values";
import { describeMissingScopes } from "@/domain/connection";
import { BILLERS, describeStoreSettings } from "@/domain/store-billing/settings";
import { formatCount, plural } from "@/domain/text";
import type { StoreView } from "@/server/store/store-billing";
import { StoreSettingsButton } from "./settings-dialog";
import { useStore } from "./use-store";

function Rate({ part, whole, noun }: { part: number; whole: number; noun: string }) {
  if (whole === 0) return NONE;
  return (
    <Stacked detail={`${formatCount(part)} of ${plural(whole, noun)}`}>
      {Math.round((100 * part) / whole)}%
    </Stacked>
  );
}

function Summary({ store }: { store: StoreView }) {
  const { biller, rates, missingScopes, problem, syncedAt, canMail } = store;
  const { id: merchantId } = useMerchant();
  const sync = useMutation(useApi().storeBilling.sync.mutationOptions(TOAST_FAILURE));
  const { Retries, "At last": atLast } = describeStoreSettings(store);
  return (
    <>
      {missingScopes.length > 0 && <Notice tone="bad">{describeMissingScopes(missingScopes)}</Notice>}
      {problem && <Notice tone="bad">{problem}</Notice>}
      {biller === "tallyhouse" && !canMail && (
        <Notice tone="warn">No mail server is set up, so shoppers are not told of failed payments.</Notice>
      )}
      <Card
        title="Shoppers' payments"
        description={
          <>
            This is the merchant's money, not our revenue.{" "}
            {syncedAt && (
              <>
                Last synced at <Time value={syncedAt} />.
              </>
            )}
          </>
        }
        actions={
          <>
            <Button icon={RefreshCw} busy={sync.isPending} onClick={() => sync.mutate({ merchantId })}>
              Sync
            </Button>
            <StoreSettingsButton>Settings</StoreSettingsButton>
          </>
        }
      >
        <Figures
          figures={{
            [`Success rate, ${rates.days} days`]: (
              <Rate part={rates.succeeded} whole={rates.attempts} noun="attempt" />
            ),
            [`Recovery rate, ${rates.days} days`]: (
              <Rate part={rates.recovered} whole={rates.failedCycles} noun="failed cycle" />
            ),
            "Charged by": (
              <Stacked
                detail={
                  biller === "tallyhouse" &&
                  `Retries: ${Retries?.toLowerCase()}. After the last try: ${atLast?.toLowerCase()}.`
                }
              >
                {BILLERS[biller]}
              </Stacked>
            ),
          }}
        />
      </Card>
    </>
  );
}

export function StoreFrame({ children }: { children: ReactNode }) {
  const { id, hasStoreBilling } = useMerchant();
  const segment = useSelectedLayoutSegment();
  const page = <InOnePiece key={usePathname()}>{children}</InOnePiece>;
  const query = useStore();
  if (!hasStoreBilling)
    return (
      <Card flush>
        <Empty
          icon={ShoppingBag}
          title="Store billing is switched off for this merchant"
          action={<StoreSettingsButton>Set up</StoreSettingsButton>}
        />
      </Card>
    );
  if (segment === "contracts") return page;
  return (
    <>
      <Loaded query={query}>{(store) => <Summary store={store} />}</Loaded>
      <Tabs
        label="Store billing"
        tabs={[
          { href: `/merchants/${id}/store`, label: "Subscriptions", isCurrent: segment === null },
          { href: `/merchants/${id}/store/pre-orders`, label: "Pre-orders", isCurrent: segment !== null },
        ]}
      />
      {page}
    </>
  );
}
