import { randomUUID } from "node:crypto";
import { DAY_MS } from "@/domain/time";
import { playProvider } from "@/server/office/sandbox/play";
import { complainOfSuccessFee } from "./complaints";
import { followApprovals } from "./follow-approvals";
import { dayOf, invoiceNumberIn } from "./formats";
import { brokenForStore } from "./invariants";
import { SimulatedMerchant } from "./merchant";
import { DirectModel, PLANS } from "./model";
import { reviewInvoices } from "./review-invoices";

// One simulated store outside Shopify, with a model of its own: it orders, changes plan, and pays well or badly.

export class SimulatedStore extends SimulatedMerchant {
  model = new DirectModel();
  /** The bank's side, in cents: what the merchant has sent, and what was paid back to them. */
  sent = 0;
  refunded = 0;
  goodwill = 0;
  /** The numbers of the invoices for which money has been sent. */
  private paidInvoices = new Set();

  /** The model does not prorate a base fee that was written off, so that month must see no change of plan. */
  mayWriteOff = ({ number, periodEnd }) =>
    !this.paidInvoices.has(number) && this.model.stretches.at(-1).from < periodEnd;

  /** Returns the cents that were paid of an invoice that has just been written off. */
  wroteOff({ periodEnd }) {
    this.keepsPlanUntil = Math.max(this.keepsPlanUntil, Number(periodEnd) + 32 * DAY_MS);
    return 0;
  }

  /** Months count from the first day, so a change on any other is prorated. */
  async changePlan() {
    const { installation, random, model } = this;
    const { app, finance, services } = installation;
    if (installation.now() <= this.keepsPlanUntil) return;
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
    // Tallyhouse may refuse a change that lowers what was billed by more than finance's limit.
    const { planName } = await services.db.agreement.findFirst({
      where: { merchantId: this.merchantId },
      orderBy: { effectiveFrom: "desc" },
    });
    if (planName === plan.name) model.stretches.push({ from: Date.parse(startsOn), plan, freeUntil: 0 });
  }

  private async pay({ id, reference, expected, received }) {
    const { installation, random } = this;
    const share = installation.hasFaults ? random.pick([0.4, 1, 1, 1, 1.3]) : 1;
    const cents = Math.max(1, Math.round(Number(expected - received) * share));
    this.paidInvoices.add(invoiceNumberIn(reference));
    const amount = (cents / 100).toFixed(2);
    this.sent += cents;
    if (!installation.hasFaults || random.chance(0.4)) {
      const key = `transfer ${this.newKey()}`;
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
    const { hasFaults } = installation;
    await reviewInvoices(this);
    for (const payment of await services.db.payment.findMany({
      where: { merchantId, invoice: { status: { notIn: ["void", "written_off"] } } },
      orderBy: { id: "asc" },
    })) {
      if (payment.received < payment.expected && (!hasFaults || random.chance(0.7))) await this.pay(payment);
      if (payment.excess === 0n) continue;
      const decision = {
        id: payment.id,
        key: randomUUID(),
        outcome: hasFaults ? random.pick(["balance", "refund"]) : "refund",
        amount: (Number(payment.excess) / 100).toFixed(2),
        reason: "Simulated.",
      };
      if (decision.outcome === "refund") this.refunded += Number(payment.excess);
      await this.do(`has ${decision.amount} go to a ${decision.outcome}`, () =>
        finance.payments.settleOverpayment(decision),
      );
    }
    if (hasFaults && random.chance(0.25)) await complainOfSuccessFee(this);
    if (!hasFaults || !random.chance(0.2)) return;
    const claim = await finance.credits.claim({ merchantId, source: { kind: "merchant" } });
    const asked = {
      merchantId,
      key: this.newKey(),
      method: "credit",
      amount: "5",
      currency: "USD",
      category: "goodwill",
      note: "Simulated.",
    };
    await this.do("is credited", () =>
      finance.credits.request({ ...asked, acceptedWarnings: claim.warnings }),
    );
    this.goodwill += 500;
    // Credits of success fees may have used up finance's limit.
    for (const { id } of await services.db.creditNote.findMany({
      where: { merchantId, status: "requested" },
    }))
      await this.do("has goodwill approved", async () =>
        installation.admin.credits.approve({
          id,
          acceptedWarnings: (await finance.credits.get({ id })).warnings,
        }),
      );
  }

  /** Checks the store once it has paid every invoice. */
  async check() {
    const { installation, merchantId, model, accounts, sent, refunded, goodwill } = this;
    await followApprovals(this);
    const until = model.periodAt(installation.now());
    const payments = await installation.services.db.payment.findMany({ where: { merchantId } });
    const owed = accounts.owed(model.earnings(until), until);
    this.report(brokenForStore({ owed, sent, refunded, goodwill, payments }));
  }
}
