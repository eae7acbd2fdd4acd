"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useRef } from "react";
import { NoPlan } from "@/app/(dashboard)/merchants/[merchantId]/terms-dialog";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { downloadUrl } from "@/components/files";
import { Card, WithAside } from "@/components/layout";
import { Notice, Warnings } from "@/components/notice";
import { OrderRows, useOrderRowsState } from "@/components/order-rows";
import { RateButton } from "@/components/rate-dialog";
import { Loaded } from "@/components/states";
import { describeMissingRate, type MissingRate, rateKey } from "@/domain/exchange-rates";
import { plural } from "@/domain/text";
import { InvoiceCard } from "./invoice-card";
import { PeriodPicker } from "./period-picker";
import { usePreviewRequest } from "./preview-request";
import { WhatIfCard } from "./what-if-card";

const RATES_LISTED = 3;

function MissingRates({ rates }: { rates: MissingRate[] }) {
  const [first] = rates;
  if (!first) return null;
  return (
    <Notice tone="bad" action={<RateButton start={first}>Add the rate</RateButton>}>
      <p className="font-medium">A missing exchange rate blocks this invoice.</p>
      {rates.slice(0, RATES_LISTED).map((rate) => (
        <p key={rateKey(rate)}>{describeMissingRate(rate)}</p>
      ))}
      {rates.length > RATES_LISTED && (
        <p>
          And {plural(rates.length - RATES_LISTED, "more day")}. A rate also covers the 7 days after its date.
        </p>
      )}
    </Notice>
  );
}

export function InvoicePreview() {
  const { id: merchantId, billingStartsAt } = useMerchant();
  const state = usePreviewRequest();
  const orders = useOrderRowsState();
  const request = { merchantId, ...state.request };
  const enabled = Boolean(billingStartsAt && state.request);
  const query = useQuery(
    useApi().invoices.preview.queryOptions(
      { ...request, ...orders.query },
      { enabled, placeholderData: keepPreviousData },
    ),
  );
  const ordersCard = useRef<HTMLDivElement>(null);
  const showCharged = () => {
    orders.setReason("charged");
    ordersCard.current?.scrollIntoView();
  };
  if (!billingStartsAt) return <NoPlan />;

  return (
    <>
      <div className="flex flex-wrap items-end justify-between gap-2">
        <PeriodPicker preview={query.data} state={state} />
        {enabled && query.data && (
          <div className="flex gap-2">
            <DownloadLink href={downloadUrl("invoice-preview.csv", request)}>CSV</DownloadLink>
            <DownloadLink href={downloadUrl("invoice-preview.pdf", request)}>PDF</DownloadLink>
          </div>
        )}
      </div>
      {enabled && (
        <Loaded query={query} lines={8}>
          {(preview) => (
            <div aria-busy={query.isPlaceholderData} className="space-y-5 aria-busy:opacity-60">
              <MissingRates rates={preview.missingRates} />
              <Warnings warnings={preview.notices} />
              <WithAside aside={<WhatIfCard preview={preview} state={state} />}>
                <InvoiceCard preview={preview} onShowCharged={showCharged} />
              </WithAside>
              <div ref={ordersCard}>
                <Card flush>
                  <OrderRows page={preview.orders} byReason={preview.byReason} state={orders} />
                </Card>
              </div>
            </div>
          )}
        </Loaded>
      )}
    </>
  );
}
