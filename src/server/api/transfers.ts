import { ratesCsv, ratesUpload } from "@/server/exchange-rates/transfers";
import { feesUpload } from "@/server/fees/transfers";
import { historyCsv } from "@/server/history/transfers";
import { ordersUpload, rejectionsCsv } from "@/server/imports/transfers";
import { invoicePreviewCsv, invoicePreviewPdf } from "@/server/invoices/transfers";
import { merchantsCsv } from "@/server/merchants/transfers";
import { ordersCsv } from "@/server/orders/transfers";

/** GET /api/downloads/NAME?input=JSON */
export const DOWNLOADS = {
  "exchange-rates.csv": ratesCsv,
  "history.csv": historyCsv,
  "invoice-preview.csv": invoicePreviewCsv,
  "invoice-preview.pdf": invoicePreviewPdf,
  "merchants.csv": merchantsCsv,
  "orders.csv": ordersCsv,
  "rejections.csv": rejectionsCsv,
};

/** POST /api/uploads/NAME?input=JSON, with the file as the body. */
export const UPLOADS = {
  "exchange-rates": ratesUpload,
  fees: feesUpload,
  orders: ordersUpload,
};
