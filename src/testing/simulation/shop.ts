// One simulated merchant: what they, their shoppers, the app and staff do. Each act is also told to the model.

import { DAY_MS } from "@/domain/time";
import { playShop } from "@/server/office/sandbox/play";
import { asPricingPlan } from "@/server/office/sandbox/pricing-plan";
import { centsOf, decimal, invoiceNumberIn } from "./formats";
import { arrearsCharges, brokenOffer } from "./invariants";
import { SimulatedMerchant } from "./merchant";
import { ADD_ONS, PLANS } from "./model";
import { reviewSettlement } from "./review-invoices";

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

export class SimulatedShop extends SimulatedMerchant {
  isInstalled = false;
  isShut = false;
  refundsMade = new Map();
  disputedCharges = new Set();
  /** Maps the key of each accepted credit or refund of a base fee to its cents. */
  baseFeesGivenBack = new Map();

  constructor(installation, seeds, domain) {
    super(installation, seeds, domain);
    this.usesAppPricing = this.random.chance(0.2);
    this.model.usesAppPricing = this.usesAppPricing;
    // Overage props up a period whose success fee has fallen, so some shops have none.
    this.sendsUsage = this.usesAppPricing || this.random.chance(0.5);
  }

  play = (action, more = {}) =>
    playShop(this.installation.services, this.domain, action && { action, ...more });

  /** App Pricing's meter does not say which invoice a report was for, so nothing must have been reported. */
  mayWriteOff = ({ status }) => !this.usesAppPricing || status === "approved";

  /** Returns the cents that Shopify had charged for an invoice that has just been written off. */
  async wroteOff({ number }) {
    return arrearsCharges(await this.play())
      .filter(({ name, description }) => invoiceNumberIn(name ?? description) === number)
      .reduce((cents, { amount }) => cents + centsOf(amount), 0);
  }

  async maybeFault(on, chance = 0.3) {
    if (this.installation.hasFaults && this.random.chance(chance))
      await this.play("fault", { kind: this.random.pick(FAULT_KINDS), on });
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
    // An annual plan has no 30-day cycle, so earlier periods run on. The first one starts when the trial ends.
    const running = this.model.stretches.findLast((each) => each.plan)?.cycleFrom;
    const cycleFrom = plan.isAnnual ? (running ?? Math.max(from, freeUntil)) : periodEnd - CYCLE_MS;
    this.model.stretches.push({ from, plan, freeUntil, cycleFrom, addOns });
    this.keepsPlanUntil = Math.max(from, freeUntil);
  }

  private ends(paidFor?) {
    this.model.stretches.push({ from: this.installation.now(), ...paidFor });
  }

  /** Offers a plan at random, or else `lastPlan`, which the merchant is sure to take at once. */
  async changePlan(lastPlan?) {
    const { installation, random, merchantId } = this;
    const chance = (probability) => !lastPlan && random.chance(probability);
    const plan =
      lastPlan ??
      random.pick(PLANS.filter((each) => each !== this.plan && !(each.isAnnual && this.usesAppPricing)));
    const trialDays = this.model.stretches.length === 0 && chance(0.5) ? 14 : 0;
    const freeUntil = installation.now() + trialDays * DAY_MS;
    const terms = termsOf(plan, trialDays);
    if (this.usesAppPricing) {
      const { contract } = await this.play("pick_plan", { plan: asPricingPlan(plan.name, terms) });
      this.begins(plan, { freeUntil, periodEnd: contract.cycleEnd });
      return this.returnsToApp();
    }
    const replacement = this.plan && !this.plan.isAnnual && chance(0.2) ? "next_cycle" : "immediately";
    const addOns = ADD_ONS.filter(() => chance(0.25));
    const discount =
      addOns.length === 0 && chance(0.4)
        ? { kind: random.pick(["percentage", "amount"]), value: "10", intervals: 2 }
        : null;
    const request = {
      merchantId,
      key: this.newKey(),
      reason: "",
      offer: {
        planId: "",
        name: plan.name,
        terms,
        discount,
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
    await reviewSettlement(this);
    const offer = (await this.play()).subscriptions[known];
    if (!offer) return;
    if (addOns.length === 0) this.report(brokenOffer(offer, plan, discount));
    if (chance(0.1)) return;
    if (chance(0.1)) return this.play("decline", { id: offer.id });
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
    await reviewSettlement(this);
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

  async trade() {
    const { random, model, installation, orders } = this;
    await orders.trade();
    if (!this.sendsUsage || !model.at(installation.now())?.plan.unitPrice) return;
    const [key, at, quantity] = [this.newKey(), orders.pickMoment(0.2), random.between(1, 700)];
    model.usage.set(key, { at, quantity });
    await this.send("usage", {
      events: [{ key, merchant: this.domain, meter: "units", quantity, occurredAt: new Date(at) }],
    });
  }
}
