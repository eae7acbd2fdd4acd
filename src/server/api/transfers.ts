import { chargesCsv } from "@/server/charges/transfers";
import { contractsCsv } from "@/server/contracts/transfers";
import { creditNotePdf, creditsCsv } from "@/server/credits/transfers";
import { ratesCsv, ratesUpload } from "@/server/exchange-rates/transfers";
import { feesUpload } from "@/server/fees/transfers";
import { auditCsv, historyCsv } from "@/server/history/transfers";
import { ordersUpload, rejectionsCsv } from "@/server/imports/transfers";
import { merchantsUpload } from "@/server/installs/transfers";
import {
  invoicePreviewCsv,
  invoicePreviewPdf,
  invoicesCsv,
  oneInvoiceCsv,
  oneInvoicePdf,
} from "@/server/invoices/transfers";
import { merchantsCsv } from "@/server/merchants/transfers";
import { operationsCsv } from "@/server/operations/transfers";
import { ordersCsv } from "@/server/orders/transfers";
import { paymentsCsv } from "@/server/payments/transfers";
import { payoutsUpload } from "@/server/payouts/import-payouts";
import { shopperContractsCsv, shopperDataCsv } from "@/server/privacy/transfers";
import { findingsCsv, runCsv } from "@/server/reconciliation/transfers";
import { figuresCsv, reportCsv } from "@/server/reports/transfers";
import { usageCsv } from "@/server/usage/transfers";
import { webhooksCsv } from "@/server/webhooks/transfers";

/** GET /api/downloads/NAME?input=JSON */
export const DOWNLOADS = {
  "audit-log.csv": auditCsv,
  "charges.csv": chargesCsv,
  "contracts.csv": contractsCsv,
  "credit-note.pdf": creditNotePdf,
  "credits.csv": creditsCsv,
  "exchange-rates.csv": ratesCsv,
  "figures.csv": figuresCsv,
  "findings.csv": findingsCsv,
  "history.csv": historyCsv,
  "invoice-preview.csv": invoicePreviewCsv,
  "invoice-preview.pdf": invoicePreviewPdf,
  "invoice.csv": oneInvoiceCsv,
  "invoice.pdf": oneInvoicePdf,
  "invoices.csv": invoicesCsv,
  "merchants.csv": merchantsCsv,
  "operations.csv": operationsCsv,
  "orders.csv": ordersCsv,
  "payments.csv": paymentsCsv,
  "reconciliation.csv": runCsv,
  "rejections.csv": rejectionsCsv,
  "report.csv": reportCsv,
  "shopper-contracts.csv": shopperContractsCsv,
  "shopper-data.csv": shopperDataCsv,
  "usage.csv": usageCsv,
  "webhooks.csv": webhooksCsv,
};

/** POST /api/uploads/NAME?input=JSON, with the file as the body. */
export const UPLOADS = {
  "exchange-rates": ratesUpload,
  fees: feesUpload,
  merchants: merchantsUpload,
  orders: ordersUpload,
  payouts: payoutsUpload,
};
