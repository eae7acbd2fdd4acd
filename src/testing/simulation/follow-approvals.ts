import { centsOf, dayOf } from "./formats";

/**
 * Tells the model which invoices were approved since the last call, and checks their amounts. A settlement
 * approves invoices too, so call this before the merchant's orders change and before staff decide anything.
 * The model learns only an invoice's number and dates.
 */
export async function followApprovals(merchant) {
  const { installation, merchantId, model, accounts } = merchant;
  const invoices = await installation.services.db.invoice.findMany({
    where: { merchantId, status: { not: "void" } },
    orderBy: { number: "asc" },
  });
  for (const { number, periodStart, periodEnd, approvedAt, isInterim, amount, lines } of invoices) {
    if (number === null || accounts.knows(number)) continue;
    // A draft for an earlier period that was still waiting bills its own period and those before it.
    const waiting = invoices.filter(
      (other) =>
        other.periodEnd <= periodStart &&
        other.createdAt <= approvedAt &&
        (other.number ?? Infinity) > number,
    );
    const span = {
      from: Math.max(0, ...waiting.map((other) => Number(other.periodEnd))),
      until: Math.min(periodEnd, approvedAt),
    };
    accounts.approve(number, model.earnings(span.until), span);
    // The model knows nothing of balances, which only move money between invoices. The year's end checks them.
    const balance = centsOf(lines.find(({ kind }) => kind === "balance")?.amount ?? 0);
    merchant.note(
      `invoice ${number} for ${dayOf(periodStart)} to ${dayOf(periodEnd)}: ${lines.map((line) => `${line.kind} ${line.amount}`).join(", ")}`,
    );
    merchant.report(accounts.brokenByInvoice(number, Number(amount) - balance));
    if (isInterim && merchant.random.chance(0.6)) merchant.orders.recall(accounts.periodsOf(number).at(-1));
  }
  merchant.report(accounts.brokenByReturns());
  return invoices;
}
