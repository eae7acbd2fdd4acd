import { ratesCsv, ratesUpload } from "@/server/accounts/exchange-rates";
import { merchantsCsv } from "@/server/accounts/merchants";
import { chargesCsv } from "@/server/books/charges";
import { creditNotePdf, creditsCsv } from "@/server/books/credits";
import {
  invoiceCsvDownload,
  invoicePdfDownload,
  invoicePreviewCsv,
  invoicePreviewPdf,
  invoicesCsv,
} from "@/server/books/invoices";
import { paymentsCsv } from "@/server/books/payments";
import { merchantsUpload } from "@/server/channels/installs";
import { feesUpload } from "@/server/metering/fees";
import { ordersUpload, rejectionsCsv } from "@/server/metering/imports";
import { ordersCsv } from "@/server/metering/orders";
import { usageCsv } from "@/server/metering/usage";
import { auditCsv, historyCsv } from "@/server/office/history";
import { operationsCsv } from "@/server/office/operation-review";
import { payoutsUpload } from "@/server/office/payouts";
import { shopperContractsCsv, shopperDataCsv } from "@/server/office/privacy";
import { findingsCsv, runCsv } from "@/server/office/reconciliation";
import { figuresCsv, reportCsv } from "@/server/office/reports";
import { statementCsv, statementPdf } from "@/server/office/statements";
import { webhooksCsv } from "@/server/office/webhooks";
import { contractsCsv } from "@/server/store/contracts";

/** The files that staff can download, by name. Each is served at GET /api/downloads/NAME?input=JSON. */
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
  "invoice.csv": invoiceCsvDownload,
  "invoice.pdf": invoicePdfDownload,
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
  "statement.csv": statementCsv,
  "statement.pdf": statementPdf,
  "usage.csv": usageCsv,
  "webhooks.csv": webhooksCsv,
};

/** The files that staff can upload, by name. Each is the body of a POST to /api/uploads/NAME?input=JSON. */
export const UPLOADS = {
  "exchange-rates": ratesUpload,
  fees: feesUpload,
  merchants: merchantsUpload,
  orders: ordersUpload,
  payouts: payoutsUpload,
};
