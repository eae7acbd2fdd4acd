import { randomUUID } from "node:crypto";
import { playProvider } from "@/server/office/sandbox/play";
import { brokenForStore } from "./invariants";
import { Model, PLANS } from "./model";
import { toSent } from "./shop";
import { reviewInvoices } from "./staff";

// One simulated store outside Shopify, with a model of its own: it orders, changes plan, and pays well or badly.

const dayOf = (time) => new Date(time).toISOString().slice(0, 10);

export class SimulatedStore {
  model = new Model();
  merchantId = "";
  /** In cents: what the merchant has sent, and what went back or was credited. */
  sent = 0;
  refunded = 0;
  credited = 0;
  private serial = 0;

  constructor(
    readonly installation,
    readonly random,
    readonly domain,
  ) {}

  do = (label, work) => this.installation.insist(`${this.domain} ${label}`, work);

  /** Months count from the first day, so a change on any other is prorated. */
  async changePlan() {
    const { installation, random, model } = this;
    const { app, finance, services } = installation;
    await this.do("registers", () => app("PUT", `merchants/${this.domain}`, { platform: "other" }));
    this.merchantId = (await services.db.merchant.findUnique({ where: { domain: this.domain } })).id;
    const plan = random.pick(PLANS.filter((each) => !each.isAnnual && each !== model.stretches.at(-1)?.plan));
    const planId = (await services.db.plan.findUnique({ where: { name: plan.name } })).id;
    const startsOn = dayOf(installation.now());
    await this.do(`moves to ${plan.name}`, () =>
      finance.merchants.recordTerms({
        merchantId: this.merchantId,
        planId,
        startsOn,
        trialEndsOn: "",
        reason: "Simulated.",
      }),
    );
    model.stretches.push({ from: Date.parse(startsOn), plan, freeUntil: 0 });
  }

  async trade() {
    const { installation, random, model } = this;
    const order = {
      id: ++this.serial,
      customer: random.between(1, 6),
      isReferred: true,
      placedAt: installation.now(),
      status: "paid",
      subtotal: 400 * random.between(5, 200),
      refunded: 0,
    };
    model.orders.set(order.id, order);
    await this.do("orders", () =>
      installation.app("POST", `merchants/${this.domain}/orders`, { orders: [toSent(order)] }),
    );
  }

  private async pay({ id, reference, expected, received }) {
    const { installation, random } = this;
    const cents = Math.max(1, Math.round(Number(expected - received) * random.pick([0.4, 1, 1, 1, 1.3])));
    const amount = (cents / 100).toFixed(2);
    this.sent += cents;
    if (random.chance(0.4)) {
      const key = `transfer ${++this.serial}`;
      return this.do(`transfers ${amount}`, () =>
        installation.finance.payments.recordTransfer({
          id,
          key,
          amount,
          bankReference: key,
          receivedOn: dayOf(installation.now()),
        }),
      );
    }
    // A webhook that meets a dying process is one more that is lost.
    for (const type of random.pick([
      ["received"],
      ["pending", "received"],
      ["received", "pending", "failed"],
      ["expired", "received"],
    ])) {
      const event = {
        reference,
        type,
        deliveries: random.between(0, 3),
        ...(type === "received" && { amount, currency: "USD" }),
      };
      let isSent = false;
      await this.do(`has the provider say ${type} ${amount}`, async () => {
        if (isSent) return;
        isSent = true;
        await playProvider(installation.services, event);
      });
    }
  }

  async doTheBooks() {
    const { installation, random, merchantId } = this;
    const { finance, services } = installation;
    await reviewInvoices(this, { mayWriteOff: false });
    for (const payment of await services.db.payment.findMany({
      where: { merchantId },
      orderBy: { id: "asc" },
    })) {
      if (payment.received < payment.expected && random.chance(0.7)) await this.pay(payment);
      if (payment.excess === 0n) continue;
      const decision = {
        id: payment.id,
        key: randomUUID(),
        outcome: random.pick(["balance", "refund"]),
        amount: (Number(payment.excess) / 100).toFixed(2),
        reason: "Simulated.",
      };
      if (decision.outcome === "refund") this.refunded += Number(payment.excess);
      await this.do(`has ${decision.amount} go to a ${decision.outcome}`, () =>
        finance.payments.settleOverpayment(decision),
      );
    }
    if (!random.chance(0.2)) return;
    const claim = await finance.credits.claim({ merchantId, source: { kind: "merchant" } });
    const asked = {
      merchantId,
      key: `credit ${++this.serial}`,
      method: "credit",
      amount: "5",
      currency: "USD",
      category: "goodwill",
      note: "Simulated.",
    };
    this.credited += 500;
    await this.do("is credited", () =>
      finance.credits.request({ ...asked, acceptedWarnings: claim.warnings }),
    );
  }

  async check() {
    const { installation, merchantId, model, sent, refunded, credited } = this;
    const payments = await installation.services.db.payment.findMany({ where: { merchantId } });
    const outstanding = Number(
      (await installation.finance.subscriptions.moneyAtStake({ merchantId })).owed[0]?.minor ?? 0n,
    );
    const owed = model.successFees() + model.monthlyFees(installation.now());
    return [...brokenForStore({ owed, sent, refunded, credited, outstanding, payments })].map(
      (broken) => `${this.domain}: ${broken}`,
    );
  }
}
