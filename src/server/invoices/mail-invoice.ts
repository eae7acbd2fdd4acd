import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { periodOf } from "@/domain/invoices/figures";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { formatPeriod } from "@/domain/periods";
import { queueDelivery } from "@/server/deliveries/queue-delivery";
import { lockMerchant } from "@/server/merchants/get-merchant";
import type { Context } from "@/server/platform/context";
import { howToPay, whyNotMailed } from "./how-to-pay";
import { loadInvoiceSettings } from "./invoice-settings";
import { ofInvoice } from "./review-invoice";
import { loadInvoice, recordOnInvoice } from "./stored-invoice";

export const mailing = ofInvoice.extend({ key: z.uuid() });

/** The same key sends it once. The PDF is made as the message leaves, so it shows what is still due. */
export async function mailInvoice(ctx: Context, { id, key }: z.infer<typeof mailing>): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { email } = await lockMerchant(tx, (await loadInvoice(tx, id)).merchantId);
    if (await tx.delivery.count({ where: { id: key } })) return;
    const invoice = await loadInvoice(tx, id);
    const settings = await loadInvoiceSettings(tx);
    const obstacle = whyNotMailed(ctx.config, invoice, email, settings);
    if (obstacle || !email) throw new Refusal("conflict", obstacle ?? "");
    const { name } = settings.company;
    const opening = `Attached is invoice ${invoiceName(invoice)}, for ${formatPeriod(periodOf(invoice))}.`;
    await queueDelivery(tx, ctx, {
      id: key,
      channel: "email",
      subject: email,
      event: `Invoice ${invoiceName(invoice)}${name && ` from ${name}`}`,
      body: [opening, ...howToPay(invoice, settings), name].filter(Boolean).join("\n\n"),
      invoiceId: id,
    });
    await recordOnInvoice(tx, ctx, invoice, {
      kind: "invoice.mailed",
      summary: `E-mailed ${invoiceName(invoice)} to the merchant`,
    });
  });
}
