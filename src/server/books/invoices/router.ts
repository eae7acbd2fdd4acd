import { z } from "zod";
import { invoiceSettingsSchema } from "@/domain/invoices/review";
import { merchantIdInput } from "@/server/accounts/merchants";
import { loadInvoiceSettings, saveInvoiceSettings } from "@/server/books/documents";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { approveInvoices, invoiceApprovalInput } from "./approve-invoice";
import { invoiceIdInput, invoiceWithReason } from "./change-invoice";
import { collectInvoiceNow } from "./collect-invoices";
import {
  addDraftLine,
  draftLineIdInput,
  excludeOrder,
  newDraftLineInput,
  orderExclusionInput,
  removeDraftLine,
} from "./edit-draft";
import { invoiceQuery, listInvoices } from "./list-invoices";
import { mailInvoice, mailInvoiceInput } from "./mail-invoice";
import { approvalOutput, collectionOutput, invoiceOutput, invoiceViewOutput, previewOutput } from "./outputs";
import { recentPeriods } from "./recent-periods";
import {
  holdInvoice,
  releaseInvoice,
  voidInvoice,
  voidInvoiceInput,
  writeOffInvoice,
} from "./review-invoice";
import { appendixQuery, viewAppendix, viewInvoice } from "./view-invoice";
import { previewQuery, viewPreview } from "./view-preview";

const finance = staff("invoices:review");

export const invoicesRouter = router({
  list: staff("billing:read")
    .input(invoiceQuery)
    .output(outputOf(listInvoices, pageOf(invoiceOutput)))
    .query(({ ctx, input }) => listInvoices(ctx, input)),
  get: staff("billing:read")
    .input(invoiceIdInput)
    .output(outputOf(viewInvoice, invoiceViewOutput))
    .query(({ ctx, input }) => viewInvoice(ctx, input.id)),
  orders: staff("billing:read")
    .input(appendixQuery)
    .query(({ ctx, input }) => viewAppendix(ctx, input)),
  approve: finance
    .input(invoiceApprovalInput)
    .output(outputOf(approveInvoices, z.array(approvalOutput)))
    .mutation(({ ctx, input }) => approveInvoices(ctx, input)),
  hold: finance.input(invoiceWithReason).mutation(({ ctx, input }) => holdInvoice(ctx, input)),
  release: finance.input(invoiceIdInput).mutation(({ ctx, input }) => releaseInvoice(ctx, input.id)),
  void: finance.input(voidInvoiceInput).mutation(({ ctx, input }) => voidInvoice(ctx, input)),
  addLine: finance.input(newDraftLineInput).mutation(({ ctx, input }) => addDraftLine(ctx, input)),
  removeLine: finance.input(draftLineIdInput).mutation(({ ctx, input }) => removeDraftLine(ctx, input)),
  excludeOrder: finance.input(orderExclusionInput).mutation(({ ctx, input }) => excludeOrder(ctx, input)),
  collect: finance
    .input(invoiceIdInput)
    .output(outputOf(collectInvoiceNow, collectionOutput))
    .mutation(({ ctx, input }) => collectInvoiceNow(ctx, input.id)),
  mail: staff("invoices:send")
    .input(mailInvoiceInput)
    .mutation(({ ctx, input }) => mailInvoice(ctx, input)),
  writeOff: finance.input(invoiceWithReason).mutation(({ ctx, input }) => writeOffInvoice(ctx, input)),
  settings: finance.query(({ ctx }) => loadInvoiceSettings(ctx.db)),
  saveSettings: finance
    .input(invoiceSettingsSchema)
    .mutation(({ ctx, input }) => saveInvoiceSettings(ctx, input)),
  preview: staff("billing:read")
    .input(previewQuery)
    .output(outputOf(viewPreview, previewOutput))
    .query(({ ctx, input }) => viewPreview(ctx, input)),
  recentPeriods: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => recentPeriods(ctx, input.merchantId)),
});
