import { z } from "zod";
import { parseMoney } from "@/domain/money";
import { defineOperation } from "@/server/gateway/operations";
import { appendNote, markAsPaid } from "@/shopify/admin/order-payments";

// The writes to a merchant's order at Shopify. Each reads the order first, so that repeating it changes
// nothing.

export const markOrderPaid = defineOperation({
  name: "payment.order_marked",
  input: z.object({ orderId: z.string(), amount: z.string(), currency: z.string() }),
  repeatable: true,
  canBeDoneByHand: true,
  send: ({ admin }, { orderId, amount, currency }, mayHaveActed) =>
    markAsPaid(admin, orderId, parseMoney(amount, currency), mayHaveActed),
  // Making the payment due has `expirePaymentsJob` recalculate it, which then shows its money as left over.
  abandoned: (tx, id) => tx.payment.update({ where: { id }, data: { dueAt: new Date(0) } }),
});

export const noteOnOrder = defineOperation({
  name: "payment.order_noted",
  input: z.object({ orderId: z.string(), note: z.string() }),
  repeatable: true,
  send: ({ admin }, { orderId, note }) => appendNote(admin, orderId, note),
});

export const PAYMENT_OPERATIONS = [markOrderPaid, noteOnOrder];
