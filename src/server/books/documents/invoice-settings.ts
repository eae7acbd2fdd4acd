import type { z } from "zod";
import { type InvoiceSettings, invoiceSettingsSchema } from "@/domain/invoices/review";
import { changedValues } from "@/domain/labelled-values";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { saveInstallationState } from "@/server/platform/installation-state";

const DEFAULTS: InvoiceSettings = {
  company: { name: "", address: "", taxId: "", email: "" },
  autoApproveBelow: [],
  payment: { days: 14, instructions: "" },
};

export async function loadInvoiceSettings(db: Tx): Promise<InvoiceSettings> {
  const { invoiceSettings } = await db.installation.findFirstOrThrow({ select: { invoiceSettings: true } });
  return { ...DEFAULTS, ...(invoiceSettings ? invoiceSettingsSchema.parse(invoiceSettings) : {}) };
}

const describeSettings = ({ company, autoApproveBelow, payment }: InvoiceSettings) => ({
  "Days to pay": String(payment.days),
  "Payment instructions": payment.instructions || "None",
  Company: Object.values(company).filter(Boolean).join(", ") || "None",
  "Approved automatically below":
    autoApproveBelow.map(({ amount, currency }) => `${amount} ${currency}`).join(", ") || "Off",
});

export async function saveInvoiceSettings(
  ctx: Context,
  given: z.infer<typeof invoiceSettingsSchema>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const before = await loadInvoiceSettings(tx);
    const settings = { ...given, payment: given.payment ?? before.payment };
    const change = changedValues(describeSettings(before), describeSettings(settings));
    await saveInstallationState(tx, { invoiceSettings: settings });
    if (change)
      await audit(tx, ctx, {
        kind: "settings.invoices",
        summary: "Changed the invoice settings",
        ...change,
      });
  });
}
