// What finance does with a merchant's invoices: approves them, and now and then voids one or writes one off.

import { followApprovals } from "./follow-approvals";

const reason = "Simulated.";
const reload = ({ installation }, { id }) => installation.services.db.invoice.findUnique({ where: { id } });

async function approve(merchant, draft) {
  // A draft that has changed since finance saw it is refused, and finance then looks again.
  let invoice = draft;
  for (let look = 0; look < 2 && invoice.status === "draft"; look++) {
    const { id, fingerprint } = invoice;
    await merchant.do("has a draft approved", () =>
      merchant.installation.finance.invoices.approve({ invoices: [{ id, fingerprint }] }),
    );
    invoice = await reload(merchant, invoice);
  }
  return invoice;
}

/** Voids an invoice that was approved a moment ago, before the model has heard of it. */
async function voidInvoice(merchant, invoice) {
  const { id, number, isInterim, isDirect, periodStart, periodEnd } = invoice;
  const redraft = isInterim || isDirect || merchant.random.chance(0.6);
  await merchant.do(`has invoice ${number} voided${redraft ? "" : " and its period waived"}`, () =>
    merchant.installation.finance.invoices.void({ id, reason, redraft }),
  );
  if (!redraft && (await reload(merchant, invoice)).status === "void")
    merchant.accounts.waive(Number(periodStart), Number(periodEnd));
}

/**
 * Whether the model can tell by itself what is left of an invoice. It cannot if the invoice's total depends on
 * a spreading, or if a balance or a later correction may have paid part of it.
 */
function isRestKnown({ accounts }, { number, lines, carried }) {
  const { least, most } = accounts.totalOf(number);
  const usesBalance = carried !== 0n || lines.some(({ kind }) => kind === "balance");
  return least === most && !usesBalance && !accounts.isLoweredAfter(number);
}

async function writeOff(merchant, invoice) {
  const { accounts, random } = merchant;
  const { id, number } = invoice;
  if (!isRestKnown(merchant, invoice) || !merchant.mayWriteOff(invoice)) return;
  await merchant.do(`has invoice ${number} written off`, () =>
    merchant.installation.finance.invoices.writeOff({ id, reason }),
  );
  if ((await reload(merchant, invoice)).status !== "written_off") return;
  accounts.writeOff(number, await merchant.wroteOff(invoice));
  if (random.chance(0.8)) merchant.orders.recall(accounts.periodsOf(number)[0]);
}

/** Approves the drafts, oldest first. Finance voids and writes off only while the installation has faults. */
export async function reviewInvoices(merchant) {
  const { installation, random, accounts } = merchant;
  const { hasFaults } = installation;
  const invoices = (await followApprovals(merchant)).sort((a, b) => a.periodEnd - b.periodEnd);
  for (const invoice of invoices)
    if (hasFaults && invoice.obstacle && invoice.number !== null && random.chance(0.15))
      await writeOff(merchant, invoice);

  for (const draft of invoices.filter(({ status }) => status === "draft")) {
    const invoice = await approve(merchant, await reload(merchant, draft));
    if (!hasFaults || invoice.status !== "approved") continue;
    if (random.chance(0.08)) {
      await voidInvoice(merchant, invoice);
      return reviewInvoices(merchant);
    }
    await followApprovals(merchant);
    const billsLateOrders = accounts.periodsOf(invoice.number)[0] < invoice.periodStart;
    if (random.chance(billsLateOrders ? 0.4 : 0.05)) await writeOff(merchant, invoice);
  }
}

/** If a settlement has left its interim invoice as a draft, finance reviews it before anything else happens. */
export async function reviewSettlement(merchant) {
  const where = { merchantId: merchant.merchantId, isInterim: true, status: "draft" };
  if (await merchant.installation.services.db.invoice.count({ where })) await reviewInvoices(merchant);
}
