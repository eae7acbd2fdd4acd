// The pages that a merchant would see at Shopify, and the frame of every page.
import { priceAfterDiscount } from "./billing";
import { awaitingAnswer } from "./merchant";
import type { Reply } from "./reply";
import type { Purchase, Subscription, Visit } from "./state";

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const STYLE = `
  body { margin: 0; background: #f1f1f1; color: #202223; font: 15px/1.5 system-ui, sans-serif }
  header { padding: 8px 16px; background: #202223; color: #fff; font-size: 13px; text-align: center }
  main { box-sizing: border-box; max-width: min(30rem, 100% - 24px); margin: 10vh auto; padding: 24px; border-radius: 12px; background: #fff; box-shadow: 0 1px 3px #0003; overflow-wrap: anywhere }
  h1 { margin: 0 0 16px; font-size: 20px }
  dl div { display: flex; justify-content: space-between; gap: 24px; padding: 8px 0; border-top: 1px solid #e3e3e3 }
  dt { flex-shrink: 0; color: #5c5f62 } dd { margin: 0; text-align: right }
  form { display: flex; justify-content: flex-end; gap: 8px }
  .sale { flex-wrap: wrap; align-items: center; padding: 12px 0; border-top: 1px solid #e3e3e3 }
  .sale p { flex-basis: 100%; margin: 0 }
  input { padding: 8px; border: 1px solid #8c9196; border-radius: 8px; font: inherit }
  button { padding: 8px 16px; border: 1px solid #8c9196; border-radius: 8px; background: #fff; font: inherit; cursor: pointer }
  button[value=approve] { border-color: #202223; background: #202223; color: #fff }`;

export function page(
  status: number,
  title: string,
  facts: Record<string, string | false | null | undefined>,
  form = "",
): Reply {
  const rows = Object.entries(facts).map(([label, value]) =>
    value ? `<div><dt>${escapeHtml(label)}</dt><dd>${escapeHtml(value)}</dd></div>` : "",
  );
  const body = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(title)}</title><style>${STYLE}</style>
    <header>Sandbox. This page stands in for Shopify, and no money moves.</header>
    <main><h1>${escapeHtml(title)}</h1><dl>${rows.join("")}</dl>${form}</main></html>`;
  return { status, headers: { "Content-Type": "text/html; charset=utf-8" }, body };
}

export const priced = (amount: string, currency: string): string =>
  new Intl.NumberFormat("en-US", { style: "currency", currency, currencyDisplay: "code" }).format(
    amount as Intl.StringNumericLiteral,
  );

function factsOf(item: Subscription | Purchase) {
  if ("amount" in item) return { "One-time charge": item.name, Amount: priced(item.amount, item.currency) };
  const { name, recurring, usage, trialDays, currency } = item;
  const discount = recurring?.discount;
  return {
    Plan: name,
    Price:
      recurring &&
      `${priced(recurring.price, currency)} ${recurring.interval === "ANNUAL" ? "a year" : "every 30 days"}`,
    "With the discount":
      discount &&
      `${priced(priceAfterDiscount(item).toFixed(), currency)}${discount.intervals ? `, ${discount.intervals} times` : ""}`,
    Trial: trialDays > 0 && `${trialDays} days`,
    "Usage charges": usage && `Up to ${priced(usage.cap, currency)}: ${usage.terms}`,
    "New limit": usage?.requestedCap && priced(usage.requestedCap, currency),
  };
}

const BUTTONS =
  '<form method="post"><button name="answer" value="decline">Decline</button><button name="answer" value="approve">Approve</button></form>';

export function approvalPage(visit: Visit, item: Subscription | Purchase): Reply {
  const facts = { Shop: visit.shop.name, ...factsOf(item), Test: item.test && "Nothing is charged" };
  if (awaitingAnswer(visit).includes(item)) return page(200, "Approve this charge?", facts, BUTTONS);
  return page(410, "This charge no longer awaits approval", { ...facts, Status: item.status.toLowerCase() });
}

export function appPage({ shop }: Visit): Reply {
  const active = shop.subscriptions.findLast(({ status }) => status === "ACTIVE");
  return page(200, "The app, in the shop's admin", {
    Shop: shop.name,
    ...(active ? factsOf(active) : { Plan: "None" }),
  });
}

export function problemPage(status: number, message: string): Reply {
  return page(status, message, {});
}
