"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ReceiptText } from "lucide-react";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { downloadUrl } from "@/components/files";
import { FIGURE_COLUMNS, invoiceHref, PERIOD_COLUMN } from "@/components/invoice-columns";
import { Card } from "@/components/layout";
import { Empty } from "@/components/states";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";

export function MerchantInvoices() {
  const page = usePage("invoices");
  const input = { ...page.query, merchantId: useMerchant().id, status: "all", desc: true } as const;
  const invoices = useQuery(
    useApi().invoices.list.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  return (
    <Card title="Invoices" actions={<DownloadLink href={downloadUrl("invoices.csv", input)} />} flush>
      <ServerTable
        label="Invoices"
        query={invoices}
        columns={[PERIOD_COLUMN, ...FIGURE_COLUMNS]}
        state={page}
        keyOf={({ id }) => id}
        hrefOf={invoiceHref}
        empty={<Empty icon={ReceiptText} title="No period has been invoiced yet" />}
      />
    </Card>
  );
}
