// What staff would see in the Partner Dashboard: a store's paid charges with their refund form, and the
// payouts export.

import { stringify } from "csv-stringify/sync";
import { escapeHtml, page, priced } from "@/sandbox/pages";
import { money } from "@/sandbox/queries";
import type { Reply } from "@/sandbox/reply";
import { redirect } from "@/sandbox/reply";
import type { Shop, Visit } from "@/sandbox/state";
import { isoTime } from "@/sandbox/state";
import { netOf, payoutOf, refundableOf, refundSale, salesOf } from "./earnings";
import type { Transaction } from "./state";
import { APP, ORGANIZATION_ID } from "./state";

const day = (time: number): string => isoTime(time).slice(0, 10);

function saleForm(shop: Shop, sale: Transaction): string {
  const { id, description, chargeId, at, gross, currency } = sale;
  const left = refundableOf(shop, sale);
  const refund = `<label>Refund amount <input name="amount" inputmode="decimal" size="8" required></label><button name="saleId" value="${id}">Issue refund</button>`;
  return `<form method="post" class="sale" aria-label="${escapeHtml(`${description}, paid ${day(at)}`)}">
    <p><strong>${escapeHtml(description)}</strong><br>Charge ${chargeId?.replace(/.*\//, "")}, paid ${day(at)}<br>${priced(gross, currency)}, of which ${priced(left.toFixed(), currency)} can be refunded</p>
    ${left.gt(0) ? refund : ""}</form>`;
}

export function storePage(visit: Visit, form: URLSearchParams): Reply {
  const { shop } = visit;
  const saleId = form.get("saleId");
  if (saleId) {
    refundSale(visit, { saleId, amount: form.get("amount")?.trim() ?? "" });
    return redirect(`/partners/${ORGANIZATION_ID}/stores/${shop.id}`);
  }
  const sales = salesOf(shop).toReversed();
  const facts = { Store: shop.name, Domain: shop.domain, "Paid charges": String(sales.length) };
  return page(200, "Partner Dashboard", facts, sales.map((sale) => saleForm(shop, sale)).join(""));
}

const CHARGE_TYPES: Record<Transaction["type"], string> = {
  AppSubscriptionSale: "App sale – 30-day subscription",
  AppUsageSale: "App sale – usage",
  AppOneTimeSale: "App sale – one-time",
  AppSaleAdjustment: "App downgrade",
  AppSaleCredit: "App credit",
};

function payoutRow({ domain }: Shop, transaction: Transaction) {
  const { type, at, refundOf, chargeId, gross, shopifyFee, processingFee, currency } = transaction;
  const { from, to, paidAt } = payoutOf(transaction);
  const time = (moment: number) => `${new Date(moment).toISOString().slice(0, 19).replace("T", " ")} UTC`;
  const decimal = (amount: string) => money(amount, currency).amount;
  return {
    "Payout Period": `${day(from)} - ${day(to)}`,
    "Payout Date": time(paidAt),
    Shop: domain,
    "Charge Creation Time": time(at),
    "Charge Type": refundOf ? "App refund" : CHARGE_TYPES[type],
    "Partner Sale": decimal(gross),
    "Shopify Fee": decimal(shopifyFee),
    "Processing Fee": decimal(processingFee),
    "Regulatory Operating Fee": "0.0",
    "Partner Share": decimal(netOf(transaction).toFixed()),
    "App Title": APP.name,
    "Charge ID": refundOf ? "" : chargeId,
    "Partner Sale Currency": currency,
  };
}

export function payoutsExport(shops: Iterable<Shop>, now: number): Reply {
  const rows = [...shops].flatMap((shop) =>
    shop.transactions.filter((each) => payoutOf(each).paidAt <= now).map((each) => payoutRow(shop, each)),
  );
  return {
    status: 200,
    headers: {
      "Content-Type": "text/csv; charset=utf-8",
      "Content-Disposition": 'attachment; filename="payouts.csv"',
    },
    body: stringify(rows, { header: true, record_delimiter: "windows" }),
  };
}
