import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { periodOf } from "@/domain/invoices/derived-values";
import { invoiceName, isAwaitingCollection, isBilled } from "@/domain/invoices/lifecycle";
import type { InvoiceSettings } from "@/domain/invoices/review";
import { formatPeriod } from "@/domain/periods";
import { lockMerchant } from "@/server/accounts/merchants";
import { canMail, queueDelivery } from "@/server/accounts/outbox";
import { type ChannelPolicy, channelOf } from "@/server/books/billing-channel";
import { loadInvoice, loadInvoiceSettings, type StoredInvoice } from "@/server/books/documents";
import type { Config } from "@/server/platform/config";
import type { Context } from "@/server/platform/context";
import { auditInvoice } from "./advance-invoice";
import { invoiceIdInput } from "./change-invoice";

export const mailInvoiceInput = invoiceIdInput.extend({ key: z.uuid() });

/**
 * Queues an e-mail of an invoice to the merchant, once for each key. The PDF is made when the message is
 * sent, so it shows what is still due then.
 */
export async function mailInvoice(
  ctx: Context,
  { id, key }: z.infer<typeof mailInvoiceInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const merchant = await lockMerchant(tx, (await loadInvoice(tx, id)).merchantId);
    const { email } = merchant;
    const channel = channelOf(ctx, merchant);
    if (await tx.delivery.count({ where: { id: key } })) return;
    const invoice = await loadInvoice(tx, id);
    const settings = await loadInvoiceSettings(tx);
    const obstacle = whyInvoiceCannotBeMailed(ctx.config, channel.policy, invoice, email, settings);
    if (obstacle || !email) throw new Refusal("conflict", obstacle ?? "");
    const { name } = settings.company;
    const opening = `Attached is invoice ${invoiceName(invoice)}, for ${formatPeriod(periodOf(invoice))}.`;
    await queueDelivery(tx, ctx, {
      id: key,
      channel: "email",
      subject: email,
      event: `Invoice ${invoiceName(invoice)}${name && ` from ${name}`}`,
      body: [opening, ...channel.howToPay(invoice, settings), name].filter(Boolean).join("\n\n"),
      invoiceId: id,
    });
    await auditInvoice(tx, ctx, invoice, {
      kind: "invoice.mailed",
      summary: `E-mailed ${invoiceName(invoice)} to the merchant`,
    });
  });
}

/** Says why an invoice cannot be e-mailed, or returns null if it can. */
export function whyInvoiceCannotBeMailed(
  config: Config,
  policy: ChannelPolicy,
  invoice: StoredInvoice,
  email: string | null,
  { payment }: InvoiceSettings,
): string | null {
  if (!policy.takesPayments || !isBilled(invoice))
    return "Only an approved invoice that is paid directly is e-mailed.";
  if (!canMail(config)) return "No mail server is set. See TALLYHOUSE_SMTP_URL.";
  if (!email) return "The merchant has no billing e-mail address.";
  return isAwaitingCollection(invoice) && !payment.instructions
    ? "Add the payment instructions to the invoice settings first."
    : null;
}
