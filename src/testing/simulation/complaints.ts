// Merchants complain, and staff give back base fees, charges, success-fee lines and the fees of single orders.

import { doubleCreditWarnings } from "@/domain/credits/check-request";
import { followApprovals } from "./follow-approvals";
import { decimal, invoiceNumberIn } from "./formats";
import { unlessRefused } from "./installation";

const claimOf = ({ installation, merchantId }, source) =>
  installation.support.credits.claim({ merchantId, source });

function requestOf(merchant, claim, cents, fields) {
  const asked = {
    merchantId: merchant.merchantId,
    key: merchant.newKey(),
    method: "credit",
    amount: decimal(cents),
    chargeId: "",
    currency: "USD",
    category: "billing_error",
    note: "Simulated.",
    days: null,
    ...fields,
  };
  return { ...asked, acceptedWarnings: doubleCreditWarnings(claim, asked) };
}

const noteOf = ({ installation }, { merchantId, key }) =>
  installation.services.db.creditNote.findUnique({ where: { merchantId_key: { merchantId, key } } });

/** Support asks, and finance approves at once what is over the limit. Returns whether the request was accepted. */
async function giveBack(merchant, what, request) {
  const { support, finance } = merchant.installation;
  await merchant.do(`asks for a ${request.method} of ${request.amount} on ${what}`, () =>
    support.credits.request(request),
  );
  const { id, status } = (await noteOf(merchant, request)) ?? {};
  merchant.note(`request is ${status ?? "refused"}`);
  if (status === "requested")
    await merchant.do("has the request approved", async () =>
      finance.credits.approve({ id, acceptedWarnings: (await finance.credits.get({ id })).warnings }),
    );
  return id !== undefined;
}

/** Support credits more than half of a base fee, or two people refund that much at the same moment. */
export async function complainOfBaseFee(shop) {
  const { installation, random } = shop;
  const claim = await claimOf(shop, { kind: "merchant" });
  const charge = claim.charges.find(
    ({ kind, paidAt, left }) => kind === "recurring" && paidAt && left.minor > 100n,
  );
  if (!charge) return;
  const cents = Math.ceil(Number(charge.left.minor) * 0.6);
  const ask = (method) => requestOf(shop, claim, cents, { method, chargeId: charge.id, category: "outage" });
  const requests = random.chance(0.5) ? [ask("refund"), ask("refund")] : [ask("credit")];
  if (requests.length > 1)
    await installation.mortal.race(
      /^INSERT INTO "public"."CreditNote"/,
      requests.map((request) => () => installation.support.credits.request(request)),
    );
  else {
    await shop.maybeFault("appCreditCreate", 0.6);
    await shop.do(`asks for a credit of ${decimal(cents)}`, () =>
      installation.support.credits.request(requests[0]),
    );
  }
  for (const request of requests)
    if (await noteOf(shop, request)) shop.baseFeesGivenBack.set(request.key, cents);
}

/**
 * Support gives back a charge that collected an invoice. They prefer one whose fees have fallen since, or one
 * that collected a correction, and they ask for all of it before they settle for what the form offers.
 */
export async function complainOfCharge(shop) {
  const { random, accounts } = shop;
  const invoices = await followApprovals(shop);
  const claim = await claimOf(shop, { kind: "merchant" });
  const candidates = claim.charges.flatMap((charge) => {
    const invoice = invoices.find(({ number }) => number === invoiceNumberIn(charge.name));
    // The model does not know which fees a debt from an earlier invoice stands for.
    const carriesDebt = invoice?.lines.some(({ kind, amount }) => kind === "balance" && Number(amount) > 0);
    if (!invoice || carriesDebt || shop.disputedCharges.has(charge.id)) return [];
    const periods = accounts.periodsOf(invoice.number);
    const hasFallen = accounts.isLoweredAfter(invoice.number, periods);
    const weight =
      Number(hasFallen) * (invoice.isInterim ? 4 : 1) + (periods[0] < invoice.periodStart ? 2 : 0);
    return { charge, number: invoice.number, periods, rank: weight + 1.5 * random.fraction() };
  });
  const { charge, number, periods } = candidates.sort((a, b) => b.rank - a.rank)[0] ?? {};
  if (!charge) return;
  if (random.chance(0.8)) shop.disputedCharges.add(charge.id);

  const method = charge.paidAt && !shop.usesAppPricing && random.chance(0.3) ? "refund" : "credit";
  const [whole, left] = [Number(charge.amount.minor), Number(charge.left.minor)];
  if (method === "credit") await shop.maybeFault("appCreditCreate");
  for (const cents of new Set(random.chance(0.8) ? [whole, left] : [Math.ceil(left / 2)])) {
    const request = requestOf(shop, claim, cents, { method, chargeId: charge.id });
    if (cents === 0 || !(await giveBack(shop, charge.name, request))) continue;
    accounts.creditCharge(number, cents);
    if (random.chance(0.8)) shop.orders.recall(periods[0]);
    return shop.report(accounts.brokenByReturns());
  }
}

/** Support gives back all that the form offers of a collected invoice's success-fee line, or of one order. */
export async function complainOfSuccessFee(merchant) {
  const { random, accounts, model } = merchant;
  const invoice = random.pick(
    (await followApprovals(merchant)).filter(({ status }) => status === "collected"),
  );
  if (!invoice) return;
  const { id: invoiceId, number, lines, periodStart, periodEnd } = invoice;
  const order = random.pick(
    [...model.orders.values()].filter(({ placedAt }) => periodStart <= placedAt && placedAt < periodEnd),
  );
  const line = lines.findIndex(({ kind }) => kind === "success_fee");
  if (!order || line === -1) return;

  const isForOrder = random.chance(0.5);
  const source = isForOrder
    ? { kind: "orders", invoiceId, orders: [String(order.id)] }
    : { kind: "line", invoiceId, line };
  const claim = await claimOf(merchant, source).catch(unlessRefused);
  if (!claim) return;
  const [charge] = claim.charges;
  const cents = Math.min(Number(claim.part.left.minor), Number(charge?.left.minor ?? Infinity));
  const request = requestOf(merchant, claim, cents, { source, chargeId: charge?.id ?? "" });
  const what = `${isForOrder ? `order ${order.id}` : "the success fee"} of invoice ${number}`;
  if (cents === 0 || !(await giveBack(merchant, what, request))) return;
  const period = model.periodAt(order.placedAt);
  accounts.creditSuccessFee(isForOrder ? "order credit" : "credit", period, cents);
  if (random.chance(0.6)) merchant.orders.recall(period);
  merchant.report(accounts.brokenByReturns());
}
