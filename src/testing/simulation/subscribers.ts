import { playShop } from "@/server/office/sandbox/play";
import { A_CONTRACT, TRY_FIRST } from "@/testing/store-examples";
import { brokenForShoppers } from "./invariants";
import { FAULT_KINDS } from "./shop";

// One simulated shop whose shoppers Tallyhouse bills. It has no plan, so its year is theirs alone.

const WRITES = ["subscriptionBillingAttemptCreate", "orderCreateMandatePayment"];
const SHOPPERS = 2;

export class SimulatedSubscribers {
  domain = "subscribers.myshopify.com";
  merchantId = "";

  constructor(
    readonly installation,
    readonly random,
  ) {}

  do = (label, work) => this.installation.insist(`${this.domain} ${label}`, work);
  play = (action?, more = {}) =>
    playShop(this.installation.services, this.domain, action && { action, ...more });

  async open() {
    const { app, services, support, now } = this.installation;
    await this.play("install");
    await this.play("set", { readsAllOrders: true });
    await this.do("installs", () => app("PUT", `merchants/${this.domain}`, {}));
    const { id: merchantId } = await services.db.merchant.findUnique({ where: { domain: this.domain } });
    this.merchantId = merchantId;
    await this.do("has Tallyhouse bill", () =>
      app("PUT", `merchants/${this.domain}/store-billing`, {
        isOn: true,
        biller: "tallyhouse",
        retryDays: [1, 2],
      }),
    );
    await this.do("sells on trial", () =>
      support.preOrders.createPlan({ merchantId, key: "plan", plan: TRY_FIRST }),
    );
    for (let shopper = 1; shopper <= SHOPPERS; shopper++) {
      const contract = {
        ...A_CONTRACT,
        customerId: String(shopper),
        maxCycles: this.random.between(3, 8),
        firstBillingOn: new Date(now()).toISOString().slice(0, 10),
      };
      await this.do(`signs up shopper ${shopper}`, () =>
        support.contracts.create({ merchantId, key: `contract ${shopper}`, contract }),
      );
    }
  }

  async sweep() {
    const { finance, services } = this.installation;
    for (const { id } of await services.db.operation.findMany({
      where: { merchantId: this.merchantId, status: { in: ["failed", "unknown"] }, dueAt: null },
      orderBy: { id: "asc" },
    }))
      await this.do("has a stuck write tried again", () => finance.operations.check({ id }));

    await this.installation.run("store_sweep");
    await this.installation.settle();
  }

  async live(webhookMode) {
    const { installation, random, merchantId } = this;
    const { db } = installation.services;
    await this.play("set", { webhookMode });
    await this.play("card", {
      shopper: random.between(1, SHOPPERS),
      card: random.pick(["good", "good", "good", "declined", "challenged"]),
    });
    if (random.chance(0.3) && (await db.sellingPlan.count({ where: { merchantId } })))
      await this.play("pre_order", { shopper: 1, price: "100" });
    if (random.chance(0.6))
      await this.play("fault", { kind: random.pick(FAULT_KINDS), on: random.pick(WRITES) });
    for (const { id, customerId } of await db.storeContract.findMany({
      where: { merchantId, status: "paused" },
      orderBy: { customerId: "asc" },
    }))
      await this.do(`resumes shopper ${customerId}`, () =>
        installation.support.contracts.change({
          id,
          step: "resume",
          key: `resume ${customerId} ${installation.now()}`,
        }),
      );
    await this.sweep();
  }

  async check() {
    const where = { merchantId: this.merchantId };
    const { db } = this.installation.services;
    const ours = {
      contracts: await db.storeContract.findMany({ where }),
      balances: await db.orderBalance.findMany({ where }),
    };
    return [...brokenForShoppers(ours, await this.play(), this.installation.now())].map(
      (broken) => `${this.domain}: ${broken}`,
    );
  }
}
