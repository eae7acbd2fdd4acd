"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { FieldRow, TextField, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { useKeyed } from "@/components/new-key";
import { PAYMENT_COLUMNS, paymentHref } from "@/components/payments/payment-columns";
import { useDenial } from "@/components/signed-in";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { orderPaymentSchema } from "@/domain/payments/forms";

function OrderPaymentDialog({ onClose }: Closable) {
  const { id: merchantId } = useMerchant();
  const router = useRouter();
  const keyed = useKeyed();
  const form = useSchemaForm(orderPaymentSchema, { expiresAfterHours: 72 });
  const open = useMutation(
    useApi().payments.expectForOrder.mutationOptions({
      onSuccess: (payment) => router.push(paymentHref(payment)),
    }),
  );
  return (
    <FormDialog
      title="Expect a payment for an order"
      description="The payment is for the amount that Shopify shows as outstanding on the order. Once the money has arrived, Tallyhouse marks the order as paid. If the payment is underpaid or expires, Tallyhouse adds a note to the order."
      submit="Open the payment"
      form={form}
      onSubmit={(values) => keyed((key) => open.mutateAsync({ merchantId, key, ...values }))}
      onClose={onClose}
    >
      <FieldRow>
        <TextField
          name="orderId"
          label="Order id"
          hint="The number in the order's URL in the shop's admin."
        />
        <TextField name="expiresAfterHours" label="Expires after (hours)" count />
      </FieldRow>
    </FormDialog>
  );
}

export function MerchantPayments() {
  const merchant = useMerchant();
  const page = usePage("payments");
  const denial = useDenial("payments:record");
  const payments = useQuery(
    useApi().payments.list.queryOptions(
      { ...page.query, merchantId: merchant.id, desc: true },
      { placeholderData: keepPreviousData },
    ),
  );
  const isDirect = isBilledDirectly(merchant);
  return (
    <Card
      flush
      title={isDirect ? "Payments" : "Payments for orders"}
      actions={
        !isDirect && (
          <DialogButton unavailable={denial} dialog={(props) => <OrderPaymentDialog {...props} />}>
            Expect a payment
          </DialogButton>
        )
      }
    >
      <ServerTable
        label="Payments"
        query={payments}
        columns={PAYMENT_COLUMNS.filter(({ header }) => header !== "Merchant")}
        state={page}
        keyOf={({ id }) => id}
        hrefOf={paymentHref}
        empty={
          <p className="px-4 py-5 text-muted">
            {isDirect
              ? "No invoice has been approved yet."
              : "No payment has been expected for an order in this shop."}
          </p>
        }
      />
    </Card>
  );
}
