import { coveredAmount, formatMoney, money } from "@/domain/money";
import { describeInvoice, type StoredInvoice } from "@/server/books/documents";
import { advanceInvoice, auditInvoice } from "@/server/books/invoices";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/**
 * Updates an invoice's status and collected amount from its payment, and returns the collected amount. `kept`
 * is the money received, less what was refunded or moved to the balance. A void or written-off invoice takes
 * no more money.
 */
export async function applyPaymentToInvoice(
  tx: Tx,
  ctx: Context,
  known: StoredInvoice,
  kept: bigint,
  expected: bigint,
): Promise<bigint> {
  if (known.status === "void" || known.status === "written_off") return known.collected;
  const collected = coveredAmount(kept, expected);
  const isSettled = collected === expected;
  const wanted = isSettled
    ? collected > 0n
      ? "collected"
      : "carried"
    : collected > 0n
      ? "collecting"
      : "approved";
  if (wanted === known.status && collected === known.collected) return collected;

  const isReopened = known.status === "collected" || wanted === "approved";
  const open = isReopened ? await advanceInvoice(tx, known, "reopen", { collected }) : known;
  const step = ({ collected: "finish", carried: "carry", collecting: "collect", approved: null } as const)[
    wanted
  ];
  const invoice = step ? await advanceInvoice(tx, open, step, { collected }) : open;
  const shown = (minor: bigint) => formatMoney(money(minor, invoice.currency));
  await auditInvoice(
    tx,
    ctx,
    invoice,
    isSettled
      ? {
          kind: "invoice.collected",
          summary: `Settled ${describeInvoice(invoice)}: ${shown(collected)} paid${invoice.carried ? `, ${shown(invoice.carried)} from the balance` : ""}`,
        }
      : {
          kind: "invoice.partly_collected",
          summary: `${shown(collected)} is paid of ${describeInvoice(invoice)}. ${shown(expected - collected)} is still owed`,
        },
  );
  return collected;
}
