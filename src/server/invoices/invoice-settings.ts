import { difference } from "@/domain/facts";
import { type InvoiceSettings, invoiceSettingsSchema } from "@/domain/invoices/review";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";

const DEFAULTS: InvoiceSettings = {
  company: { name: "", address: "", taxId: "", email: "" },
  autoApproveBelow: [],
};

export async function loadInvoiceSettings(db: Tx): Promise<InvoiceSettings> {
  const { invoiceSettings } = await db.installation.findFirstOrThrow({ select: { invoiceSettings: true } });
  return invoiceSettings ? invoiceSettingsSchema.parse(invoiceSettings) : DEFAULTS;
}

const describe = ({ company, autoApproveBelow }: InvoiceSettings) => ({
  Company: Object.values(company).filter(Boolean).join(", ") || "None",
  "Approved automatically below":
    autoApproveBelow.map(({ amount, currency }) => `${amount} ${currency}`).join(", ") || "Off",
});

export async function saveInvoiceSettings(ctx: Context, settings: InvoiceSettings): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const change = difference(describe(await loadInvoiceSettings(tx)), describe(settings));
    await tx.installation.updateMany({ data: { invoiceSettings: settings } });
    if (change)
      await record(tx, ctx, {
        kind: "settings.invoices",
        summary: "Changed the invoice settings",
        ...change,
      });
  });
}
