import { download } from "@/server/platform/transfers";
import { previewCsv, previewPdf } from "./preview-documents";
import { previewInvoice, previewRequest } from "./preview-invoice";

export const invoicePreviewCsv = download("billing:read", previewRequest, async (ctx, input) =>
  previewCsv(await previewInvoice(ctx, input)),
);

export const invoicePreviewPdf = download("billing:read", previewRequest, async (ctx, input) =>
  previewPdf(await previewInvoice(ctx, input)),
);
