// What a merchant, their shoppers or Shopify itself can do to a shop.

import { randomBytes } from "node:crypto";
import { z } from "zod";
import { activate, bill, isRunning, setFrozen, setStatus } from "./billing";
import { DRIFTS, drift } from "./drift";
import { placeOrder, refundOrder, shopperOf } from "./orders";
import { failCredit, logEvent, payBill, refundSale } from "./partner/earnings";
import { endContract, freezeContract, pickPlan, pricingPlanSchema } from "./partner/pricing";
import { CONDITIONS, faultSchema, gid, HOUR, nextId, UserError, type Visit, WEBHOOK_MODES } from "./state";
import { actInStore, storeActionSchema } from "./store-billing/actions";
import { announce, announcePurchase, announceShop, announceSubscription, numeric } from "./webhooks";

const amount = z.string().regex(/^\d{1,6}(\.\d\d)?$/);

export const actionSchema = z.discriminatedUnion("action", [
  z.object({ action: z.enum(["install", "uninstall", "revoke_tokens", "redact_shop", "garble"]) }),
  /** Without an id, the action applies to the newest offer or charge that awaits an answer. */
  z.object({ action: z.enum(["approve", "decline"]), id: z.string().optional() }),
  z.object({
    action: z.literal("order"),
    shopper: z.number().int().min(1).max(1_000_000),
    subtotal: amount,
    discountCode: z.string().max(100).default(""),
    isUnpaid: z.boolean().optional(),
    note: z.string().max(500).optional(),
  }),
  /** Refunds goods of the newest order. */
  z.object({ action: z.literal("refund"), goods: amount }),
  z.object({
    action: z.enum(["request_data", "redact_customer"]),
    shopper: z.number().int().min(1).max(1_000_000),
  }),
  faultSchema.extend({ action: z.literal("fault") }),
  z.object({ action: z.enum(["pay_bill", "fail_credit"]) }),
  z.object({
    action: z.literal("refund_sale"),
    saleId: z.string().optional(),
    amount,
    namesCharge: z.boolean().optional(),
    bySupport: z.boolean().optional(),
  }),
  z.object({ action: z.literal("drift"), kind: z.enum(DRIFTS) }),
  z.object({
    action: z.literal("pick_plan"),
    plan: pricingPlanSchema,
    nextCycle: z.boolean().optional(),
    migrates: z.boolean().optional(),
  }),
  /** Cancels the plan in the shop's admin, under the Billing API or App Pricing. */
  z.object({ action: z.literal("cancel_plan") }),
  z.object({ action: z.literal("clear_faults") }),
  storeActionSchema,
  z.object({
    action: z.literal("set"),
    name: z.string().max(200).optional(),
    email: z.string().max(200).optional(),
    currency: z.string().length(3).optional(),
    isDevelopment: z.boolean().optional(),
    readsAllOrders: z.boolean().optional(),
    missingScopes: z.array(z.string().max(100)).max(20).optional(),
    keepsOldSideActive: z.boolean().optional(),
    withholdsPayment: z.boolean().optional(),
    dropsAppEvents: z.boolean().optional(),
    hidesSubscriptions: z.boolean().optional(),
    partnerLagHours: z.number().min(0).max(1000).optional(),
    condition: z.enum(CONDITIONS).optional(),
    webhookMode: z.enum(WEBHOOK_MODES).optional(),
  }),
]);

export type Action = z.input<typeof actionSchema>;
type Parsed = z.output<typeof actionSchema>;

/** Issues an access token that lasts an hour, as Shopify would to the app. */
export function issueToken({ shop, now }: Visit): { accessToken: string; accessTokenExpiresAt: string } {
  const accessToken = `sandbox_${randomBytes(16).toString("hex")}`;
  shop.tokens = {
    ...Object.fromEntries(Object.entries(shop.tokens).filter(([, expiresAt]) => expiresAt > now)),
    [accessToken]: now + HOUR,
  };
  return { accessToken, accessTokenExpiresAt: new Date(now + HOUR).toISOString() };
}

export function awaitingAnswer({ shop }: Visit) {
  const capRaises = shop.subscriptions.filter(
    ({ status, usage }) => status === "ACTIVE" && usage?.requestedCap,
  );
  return [
    ...capRaises,
    ...[...shop.subscriptions, ...shop.purchases]
      .filter(({ status }) => status === "PENDING")
      .sort((a, b) => a.id.localeCompare(b.id)),
  ];
}

export function answer(visit: Visit, approves: boolean, id?: string): void {
  const item = awaitingAnswer(visit).findLast((each) => !id || each.id === id);
  if (!item) throw new UserError("Nothing awaits the merchant's answer.");
  if (visit.shop.condition !== "open" || !visit.shop.installed)
    throw new UserError("The shop must be open, with the app installed.");
  if ("amount" in item) {
    item.status = approves ? "ACTIVE" : "DECLINED";
    if (approves) bill(visit, "AppOneTimeSale", { ...item, id: gid("AppPurchaseOneTime", item.id) });
    announcePurchase(visit, item);
  } else if (item.status === "PENDING") {
    if (approves) activate(visit, item);
    else setStatus(visit, item, "DECLINED");
  } else if (item.usage?.requestedCap) {
    Object.assign(item.usage, {
      cap: approves ? item.usage.requestedCap : item.usage.cap,
      requestedCap: null,
    });
    if (approves) announceSubscription(visit, item);
  }
}

function install(visit: Visit): void {
  const { shop } = visit;
  if (!shop.installed || shop.events.length === 0) logEvent(visit, "RELATIONSHIP_INSTALLED");
  shop.installed = true;
}

function cancelRunning(visit: Visit): void {
  for (const subscription of visit.shop.subscriptions.filter(isRunning))
    setStatus(visit, subscription, "CANCELLED");
}

function uninstall(visit: Visit): void {
  const { shop } = visit;
  if (!shop.installed) throw new UserError("The app is not installed.");
  Object.assign(shop, { installed: false, tokens: {}, metafields: {} });
  cancelRunning(visit);
  if (shop.contract) shop.contract.uninstalledAt = visit.now;
  announceShop(visit, "app/uninstalled");
  logEvent(visit, "RELATIONSHIP_UNINSTALLED");
}

function change(visit: Visit, { action: _set, ...settings }: Extract<Parsed, { action: "set" }>): void {
  const { shop } = visit;
  // Webhooks that were held back come out newest first.
  if (shop.webhookMode === "late" && settings.webhookMode) shop.outbox.reverse();
  if (shop.withholdsPayment || shop.condition !== "open") shop.paysFrom = visit.now;
  Object.assign(shop, settings);
  if (settings.condition)
    for (const freeze of [setFrozen, freezeContract])
      freeze(visit, settings.condition !== "open" && settings.condition !== "barred");
  if (settings.name || settings.email || settings.isDevelopment !== undefined)
    announceShop(visit, "shop/update");
}

export function act(visit: Visit, request: Parsed): unknown {
  const { shop } = visit;
  const about = { shop_id: numeric(shop.id), shop_domain: shop.domain };
  switch (request.action) {
    case "install":
      return install(visit);
    case "uninstall":
      return uninstall(visit);
    case "revoke_tokens":
      return Object.assign(shop, { tokens: {} });
    case "approve":
    case "decline":
      return answer(visit, request.action === "approve", request.id);
    case "order":
      return placeOrder(visit, request);
    case "refund":
      return refundOrder(visit, request.goods);
    case "request_data":
      return announce(visit, "customers/data_request", {
        ...about,
        customer: shopperOf(request.shopper),
        orders_requested: [],
      });
    case "redact_customer":
      return announce(visit, "customers/redact", {
        ...about,
        customer: shopperOf(request.shopper),
        orders_to_redact: (shop.orders ?? [])
          .filter(({ shopper }) => shopper === request.shopper)
          .map(({ id }) => numeric(id)),
      });
    case "redact_shop":
      return announce(visit, "shop/redact", about);
    case "garble":
      return announce(visit, "orders/updated", { id: numeric(nextId(shop)) });
    case "pay_bill":
      return payBill(visit, true);
    case "fail_credit":
      return failCredit(visit);
    case "refund_sale":
      return refundSale(visit, request);
    case "drift":
      return drift(visit, request.kind);
    case "pick_plan":
      return pickPlan(visit, request.plan, request);
    case "cancel_plan":
      return shop.contract ? endContract(visit) : cancelRunning(visit);
    case "fault":
      return shop.faults.push({ kind: request.kind, on: request.on, times: request.times });
    case "clear_faults":
      return Object.assign(shop, { faults: [] });
    case "set":
      return change(visit, request);
    default:
      return actInStore(visit, request);
  }
}
