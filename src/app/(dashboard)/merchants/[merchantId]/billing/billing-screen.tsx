"use client";

import { NoteTable } from "@/components/credits/note-columns";
import { useMerchant } from "@/components/current-merchant";
import { Card } from "@/components/layout";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { BillingTables } from "./billing-tables";
import { MerchantInvoices } from "./merchant-invoices";
import { MerchantPayments } from "./merchant-payments";

export function BillingScreen() {
  const merchant = useMerchant();
  return (
    <>
      <MerchantInvoices />
      {isBilledDirectly(merchant) ? <MerchantPayments /> : <BillingTables />}
      <Card title="Credits and refunds" flush>
        <NoteTable
          label="Credits and refunds"
          name="credits"
          filter={{ merchantId: merchant.id }}
          empty="Nothing has been given back."
        />
      </Card>
      {!isBilledDirectly(merchant) && <MerchantPayments />}
    </>
  );
}
