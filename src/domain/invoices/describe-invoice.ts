// The wording of invoice lines and notices, shared by the screen, the CSV and the PDF.
import { formatAmount, formatMoney, money } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { describeFirstOrders } from "@/domain/plans/describe-terms";
import { formatCount, plural } from "@/domain/text";
import { formatDay, startOfDay } from "@/domain/time";
import type { CalculatedInvoice, InvoiceLine } from "./calculate-invoice";
import type { PricedOrder } from "./success-fees";

export function describeLine(line: InvoiceLine): { title: string; detail: string } {
  if (line.kind === "base_fee") {
    const renewals = line.renewals > 1 ? ` (${plural(line.renewals, "renewal")})` : "";
    return {
      title: `${line.addOn ? "Add-on" : "Base fee"}, ${line.planName}`,
      detail: `In advance, for ${formatPeriod(line.covers)}${renewals}`,
    };
  }
  if (line.kind === "proration")
    return {
      title: `${line.amount.minor < 0n ? "Unused days" : "Days left"}, ${line.name}`,
      detail: `After a change of terms, for ${formatPeriod(line.covers)}`,
    };
  if (line.kind === "add_on")
    return { title: `Add-on, ${line.name}`, detail: `Paid once, from ${formatDay(line.boughtAt)}` };
  if (line.kind === "overage") {
    const { meter, units, used, included, planName } = line;
    return {
      title: `Overage, ${meter}`,
      detail: `In arrears, for ${formatCount(units)} of the ${formatCount(used)} used (${planName} includes ${formatCount(included)})`,
    };
  }
  const base = line.base ? formatMoney(line.base) : "a base that awaits an exchange rate";
  return {
    title: `Success fee, ${line.rate}%`,
    detail: `In arrears, on ${base} from ${plural(line.orderCount, "order")} (each referred new customer's ${describeFirstOrders(line.firstOrders)})`,
  };
}

/** Describes the steps from an order's stated amount to its base. Blank if there is nothing to explain. */
export function describeBaseCalculation({ order, working, exchangeRate, reason, base }: PricedOrder): string {
  const amount = (minor: bigint) => formatAmount(money(minor, order.currency));
  const deductions = [
    working.tax > 0n ? ` − ${amount(working.tax)} tax` : "",
    working.refunded > 0n ? ` − ${amount(working.refunded)} refunded` : "",
  ].join("");
  const steps = [
    working.totalUsed && "No subtotal, so the total is used",
    deductions && `${amount(working.stated)}${deductions}`,
    exchangeRate &&
      `${amount(working.base)} ${order.currency} at ${exchangeRate.rate} (${formatDay(startOfDay(exchangeRate.day))})`,
    reason === "charged" && !base && "Exchange rate missing",
  ];
  return steps.filter(Boolean).join("; ");
}

/** Lists what a reader should know before trusting an invoice's total. */
export function invoiceNotices({ orders, lines, currency, overCap, test }: CalculatedInvoice): string[] {
  const totalUsed = orders.filter(({ reason, working }) => reason === "charged" && working.totalUsed).length;
  const apart = lines.flatMap(({ amount }) => (amount && amount.currency !== currency ? amount : []));
  return [
    test && "This is a test subscription. Shopify collects none of this, and it counts as no revenue.",
    totalUsed > 0 &&
      `No subtotal is stated for ${plural(totalUsed, "charged order")}. The total is used, and may hold shipping and tax.`,
    overCap && `${formatMoney(overCap)} is over the cap. It stays owed until there is room.`,
    ...apart.map((fee) => `The line of ${formatMoney(fee)} is in another currency and is not in the total.`),
  ].flatMap((notice) => notice || []);
}

/** Extracts the name of the plan or add-on from the title of a base-fee line. */
export const shareNameFromLineTitle = (title: string): string =>
  title.replace(/^[^,]+, | \(discounted\)$/g, "");
