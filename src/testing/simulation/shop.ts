// One simulated merchant: what they, their shoppers, the app and staff do. Each act is also told to the model.

import { doubleCreditWarnings } from "@/domain/credits/check-request";
import { DAY_MS } from "@/domain/time";
import { playShop } from "@/server/office/sandbox/play";
import { asPricingPlan } from "@/server/office/sandbox/pricing-plan";
import { ADD_ONS, Model, PLANS } from "./model";

const CYCLE_MS = 30 * DAY_MS;
export const FAULT_KINDS = [
  "lost_reply",
  "lost_reply",
  "lost_request",
  "internal_error",
  "unavailable",
  "throttled",
  "refused",
];

const decimal = (cents) => String(cents / 100);

export const termsOf = (
  { baseFee, cap, rate, firstOrders, included, unitPrice, isAnnual },
  trialDays = 0,
) => ({
  currency: "USD",
  baseFee: decimal(baseFee),
  interval: isAnnual ? "annual" : "thirty_days",
  trialDays,
  successFee: { rate: String(rate / 10), firstOrders },
  allowances: unitPrice
    ? [
        {
          meter: "units",
          included,
          trialLimit: 100,
          overage: { mode: "graduated", tiers: [{ upTo: null, unitPrice: decimal(unitPrice) }] },
        },
      ]
    : [],
  cap: cap ? { amount: decimal(cap), description: "Fees" } : null,
  features: [],
});

export function toSent({ id, customer, isReferred, placedAt, status, subtotal, refunded }) {
  return {
    id: String(id),
    customer: { id: String(customer) },
    referred: isReferred,
    placedAt: new Date(placedAt),
    currency: "USD",
    status,
    subtotal: decimal(subtotal),
    refundedGoods: decimal(refunded),
  };
}

export class SimulatedShop {
  model = new Model();
  merchantId = "";
  isInstalled = false;
  isShut = false;
  /** On trial, or waiting for a deferred change. */
  keepsPlanUntil = 0;
  private serial = 0;
  refundsMade = new Map();
  broken = [];
  private liveMoments = [];

  constructor(
    readonly installation,
    readonly random,
    readonly domain,
  ) {
    this.usesAppPricing = random.chance(0.2);
    // Nothing is given back of what was written off, so only a shop whose fees never fall has any written off.
    this.neverTakesBack = random.chance(0.3);
  }

  play = (action, more = {}) =>
    playShop(this.installation.services, this.domain, action && { action, ...more });
  do = (label, work) => this.installation.insist(`${this.domain} ${label}`, work);
  newKey = () => `key-${++this.serial}`;

  get plan() {
    return this.model.stretches.at(-1)?.plan;
  }

  async maybeFault(on, chance = 0.3) {
    if (this.random.chance(chance)) await this.play("fault", { kind: this.random.pick(FAULT_KINDS), on });
  }

  async install() {
    await this.play("install");
    await this.do("installs", () => this.installation.app("PUT", `merchants/${this.domain}`, {}));
    this.merchantId = (
      await this.installation.services.db.merchant.findUnique({ where: { domain: this.domain } })
    ).id;
    this.isInstalled = true;
    if (this.usesAppPricing)
      await this.do("uses App Pricing", () =>
        this.installation.support.appPricing.setMode({
          merchantId: this.merchantId,
          mode: "app_pricing",
          reason: "Simulated.",
        }),
      );
  }

  /** Shopify never says when a plan changed, so the merchant's return to the app has it read at once. */
  private async returnsToApp() {
    await this.play("clear_faults");
    await this.do("returns", () => this.installation.app("POST", `merchants/${this.domain}/sync`, {}));
  }

  private begins(plan, { from = this.installation.now(), freeUntil = 0, periodEnd, addOns }) {
    this.model.stretches.push({ from, plan, freeUntil, cycleFrom: periodEnd - CYCLE_MS, addOns });
    this.keepsPlanUntil = Math.max(from, freeUntil);
  }

  private ends(paidFor?) {
    this.model.stretches.push({ from: this.installation.now(), ...paidFor });
  }

  async changePlan() {
    const { installation, random, merchantId } = this;
    const plan = random.pick(
      PLANS.filter((each) => each !== this.plan && !(each.isAnnual && this.usesAppPricing)),
    );
    const trialDays = this.model.stretches.length === 0 && random.chance(0.5) ? 14 : 0;
    const freeUntil = installation.now() + trialDays * DAY_MS;
    const terms = termsOf(plan, trialDays);
    if (this.usesAppPricing) {
      const { contract } = await this.play("pick_plan", { plan: asPricingPlan(plan.name, terms) });
      this.begins(plan, { freeUntil, periodEnd: contract.cycleEnd });
      return this.returnsToApp();
    }
    const replacement = this.plan && !this.plan.isAnnual && random.chance(0.2) ? "next_cycle" : "immediately";
    const addOns = ADD_ONS.filter(() => random.chance(0.25));
    const request = {
      merchantId,
      key: this.newKey(),
      reason: "",
      offer: {
        planId: "",
        name: plan.name,
        terms,
        discount: null,
        discountCode: "",
        test: false,
        replacement,
        extras: { addOns: addOns.map(({ handle }) => ({ addOn: handle })) },
      },
    };
    const known = (await this.play()).subscriptions.length;
    await this.maybeFault("appSubscriptionCreate");
    await this.maybeFault("appUsageRecordCreate");
    await this.do(`is offered ${plan.name} ${replacement}`, () =>
      installation.support.subscriptions.offer(request),
    );
    const offer = (await this.play()).subscriptions[known];
    if (!offer || random.chance(0.1)) return;
    if (random.chance(0.1)) return this.play("decline", { id: offer.id });
    const { periodEnd } = (await this.play("approve", { id: offer.id })).subscriptions[known];
    this.begins(plan, {
      from: replacement === "next_cycle" ? periodEnd : undefined,
      freeUntil,
      periodEnd,
      addOns,
    });
    await this.returnsToApp();
  }

  async cancel() {
    const request = {
      merchantId: this.merchantId,
      key: this.newKey(),
      prorate: this.plan.isAnnual || this.random.chance(0.5),
      reason: "Simulated.",
    };
    await this.maybeFault("appSubscriptionCancel");
    await this.do(`cancels${request.prorate ? " with a credit" : ""}`, () =>
      this.installation.support.subscriptions.cancel(request),
    );
    const { subscriptions, contract } = await this.play();
    if (!contract && subscriptions.every(({ status }) => status !== "ACTIVE")) this.ends();
    await this.returnsToApp();
  }

  async uninstall() {
    await this.do("uninstalls", async () => {});
    const { periodEnd } = (await this.play()).subscriptions.find(({ status }) => status === "ACTIVE") ?? {};
    await this.play("uninstall");
    this.isInstalled = false;
    // An uninstall gives no credit, so a year that is paid for keeps its add-ons.
    if (this.plan)
      this.ends(this.plan.isAnnual && { addOns: this.model.stretches.at(-1).addOns, addOnsUntil: periodEnd });
  }

  async setShut(isShut) {
    await this.do(isShut ? "is shut" : "reopens", async () => {});
    await this.play("set", { condition: isShut ? this.random.pick(["unpaid", "frozen"]) : "open" });
    this.isShut = isShut;
  }

  /** As a network would: a batch may come twice, and a stale one after a newer. */
  private async send(path, body) {
    for (let times = this.random.chance(0.25) ? 2 : 1; times > 0; times--)
      await this.do(path, () => this.installation.app("POST", path, body));
  }

  async trade() {
    const { random, model, installation } = this;
    this.liveMoments.push(installation.now());
    const moment = () =>
      !this.neverTakesBack && random.chance(0.2) ? random.pick(this.liveMoments) : installation.now();
    const fresh = Array.from({ length: random.between(1, 5) }, () => {
      const customer = random.between(1, 14);
      return {
        id: ++this.serial,
        customer,
        isReferred: customer % 4 > 0,
        placedAt: moment(),
        status: random.chance(0.15) ? "unpaid" : "paid",
        subtotal: 400 * random.between(5, 200),
        refunded: 0,
      };
    });
    const earlier = model.orders.size > 0 ? random.pick([...model.orders.values()]) : undefined;
    const turns = this.neverTakesBack
      ? [{ status: "paid" }]
      : [{ status: "paid" }, { status: "cancelled" }, { status: "paid", refunded: earlier?.subtotal / 2 }];
    const changed = earlier && earlier.status !== "cancelled" ? [{ ...earlier, ...random.pick(turns) }] : [];
    for (const order of [...fresh, ...changed]) model.orders.set(order.id, order);
    await this.send(`merchants/${this.domain}/orders`, {
      orders: [...fresh, ...changed, ...(earlier ? [earlier] : [])].map((order) => toSent(order)),
    });

    if (!model.at(installation.now())?.plan.unitPrice) return;
    const [key, at, quantity] = [this.newKey(), moment(), random.between(1, 700)];
    model.usage.set(key, { at, quantity });
    await this.send("usage", {
      events: [{ key, merchant: this.domain, meter: "units", quantity, occurredAt: new Date(at) }],
    });
  }

  /** Two people settle one complaint at once, each with more than half of a base fee. */
  async complain() {
    const { installation, random, merchantId } = this;
    const source = { kind: "merchant" };
    const claim = await installation.support.credits.claim({ merchantId, source });
    const charge = claim.charges.find(
      ({ kind, paidAt, left }) => kind === "recurring" && paidAt && left.minor > 100n,
    );
    if (!charge) return;
    const amount = decimal(Math.ceil(Number(charge.left.minor) * 0.6));
    const ask = (role, method) => {
      const asked = {
        merchantId,
        key: this.newKey(),
        method,
        amount,
        chargeId: charge.id,
        currency: "USD",
        category: "outage",
        note: "Simulated.",
        days: null,
      };
      return () =>
        installation[role].credits.request({
          ...asked,
          acceptedWarnings: doubleCreditWarnings(claim, asked),
        });
    };
    const isRace = random.chance(0.5);
    if (isRace)
      await installation.mortal.race(/^INSERT INTO "public"."CreditNote"/, [
        ask("support", "refund"),
        ask("support", "refund"),
      ]);
    else
      await this.maybeFault("appCreditCreate", 0.6).then(() =>
        this.do(`asks for a credit of ${amount}`, ask("support", "credit")),
      );
  }
}
