// One merchant's orders: new, late, refunded, cancelled, and imported from files. The model is told of each.

import { DAY_MS } from "@/domain/time";
import { followApprovals } from "./follow-approvals";
import { dayOf, decimal } from "./formats";

const PLAIN_ORDER = { isReferred: true, currency: "USD", rate: 1, status: "paid", refunded: 0 };
const FILE_HEADER = "Order id,Customer id,Placed at,Subtotal,Currency,Status,Referred";

/** What a pound is worth in dollars. The rate changes daily, so that the wrong day's rate gives a wrong fee. */
const poundOn = (time) => 1 + (Math.floor(time / DAY_MS) % 3) / 2;

const toSent = ({ id, customer, isReferred, placedAt, currency, status, subtotal, refunded }) => ({
  id: String(id),
  customer: { id: String(customer) },
  referred: isReferred,
  placedAt: new Date(placedAt),
  currency,
  status,
  subtotal: decimal(subtotal),
  refundedGoods: decimal(refunded),
});

const toRow = ({ id, customer, placedAt, subtotal, currency, status, isReferred }) =>
  [
    id,
    customer,
    new Date(placedAt).toISOString(),
    (subtotal / 100).toFixed(2),
    currency,
    status,
    isReferred,
  ].join();

export class SimulatedOrders {
  /** The times at which the merchant has traded. A late order or late usage is dated at one of them. */
  private moments = [];
  /** The periods whose orders will all be refunded when the merchant next trades. */
  private recalls = new Set();
  /** The latest import, with the ids of the orders that Tallyhouse knows only from its file. */
  private imported = null;
  private lastId = 0;

  constructor(readonly merchant) {}

  pickMoment(chanceOfLate) {
    const { random, installation } = this.merchant;
    return random.chance(chanceOfLate) ? random.pick(this.moments.slice(-4)) : installation.now();
  }

  /** Has every order of a period refunded later. A fee that falls to nothing shows any cent that goes back twice. */
  recall(period) {
    if (period !== undefined) this.recalls.add(period);
  }

  private async newOrders(count, chanceOfLate) {
    const { random, installation } = this.merchant;
    const orders = Array.from({ length: count }, () => {
      const customer = random.between(1, 10 + this.moments.length);
      const placedAt = this.pickMoment(chanceOfLate);
      return {
        id: ++this.lastId,
        customer,
        isReferred: customer % 4 > 0,
        placedAt,
        ...(random.chance(0.1) ? { currency: "GBP", rate: poundOn(placedAt) } : { currency: "USD", rate: 1 }),
        status: random.chance(0.15) ? "unpaid" : "paid",
        subtotal: 800 * random.between(3, 100),
        refunded: 0,
      };
    });
    for (const { currency: from, placedAt, rate } of orders.filter(({ currency }) => currency !== "USD"))
      await this.merchant.do(`has the rate of ${dayOf(placedAt)} set`, () =>
        installation.finance.exchangeRates.set({ from, to: "USD", day: dayOf(placedAt), rate: String(rate) }),
      );
    return orders;
  }

  /** Returns a new customer's paid order in a period that is already invoiced, if there is such a period. */
  private lateOrders(invoices) {
    const invoicedUntil = Math.max(
      ...invoices.map(({ number, periodEnd }) => (number ? Number(periodEnd) : 0)),
    );
    const placedAt = this.merchant.random.pick(this.moments.filter((moment) => moment < invoicedUntil));
    if (!placedAt) return [];
    const order = { ...PLAIN_ORDER, id: ++this.lastId, customer: 1000 + this.lastId, placedAt };
    return [{ ...order, subtotal: 800 * this.merchant.random.between(20, 200) }];
  }

  private record(orders) {
    for (const order of orders) {
      this.merchant.model.orders.set(order.id, order);
      this.merchant.note(`order ${toRow(order)}, with ${decimal(order.refunded)} refunded`);
    }
  }

  /** Sends orders through the app API, followed by `stale` copies that must change nothing. */
  private async send(orders, stale = []) {
    const { merchant } = this;
    this.record(orders);
    for (const { id } of [...orders, ...stale]) this.imported?.ids.delete(id);
    await merchant.send(`merchants/${merchant.domain}/orders`, { orders: [...orders, ...stale].map(toSent) });
  }

  private async importFile() {
    const { merchant } = this;
    const { installation, merchantId } = merchant;
    const { imports } = installation.finance;
    const orders = await this.newOrders(2, 0.7);
    let importId = "";
    await merchant.do("has a file uploaded", async () => {
      ({ importId } = await installation.uploadOrders(
        merchantId,
        [FILE_HEADER, ...orders.map(toRow)].join("\n"),
      ));
    });
    await installation.runJobs("imports_");
    const { checks } = await imports.get({ importId });
    await merchant.do("has the file imported", () => imports.confirm({ importId, checks }));
    await installation.runJobs("imports_");
    this.record(orders);
    this.imported = { importId, ids: new Set(orders.map(({ id }) => id)) };
  }

  /** Finance asks to undo the latest import, which Tallyhouse refuses once its orders are invoiced. */
  private async undoImport() {
    const { installation, model } = this.merchant;
    const { importId, ids } = this.imported;
    this.imported = null;
    await this.merchant.do("has the import undone", () => installation.finance.imports.undo({ importId }));
    await installation.runJobs("imports_");
    if ((await installation.finance.imports.get({ importId })).status === "undone")
      for (const id of ids) model.orders.delete(id);
  }

  async trade() {
    const { merchant } = this;
    const { random, model, installation } = merchant;
    const invoices = await followApprovals(merchant);
    this.moments.push(installation.now());

    const standing = [...model.orders.values()].filter(({ status }) => status !== "cancelled");
    const recalled = standing.filter(({ placedAt }) => this.recalls.has(model.periodAt(placedAt)));
    this.recalls.clear();
    const earlier = random.pick(standing.filter((order) => !recalled.includes(order)));
    const half = { status: "paid", refunded: Math.max(earlier?.refunded, earlier?.subtotal / 2) };
    const changed = [
      ...recalled.map((order) => ({ ...order, status: "paid", refunded: order.subtotal })),
      ...(earlier
        ? [{ ...earlier, ...random.pick([{ status: "paid" }, { status: "cancelled" }, half]) }]
        : []),
    ];
    const fresh = await this.newOrders(random.between(1, 5), 0.2);
    const late = random.chance(0.6) ? this.lateOrders(invoices) : [];
    await this.send([...fresh, ...late, ...changed], earlier && [earlier]);

    if (random.chance(0.12)) await this.importFile();
    if (this.imported && random.chance(0.4)) await this.undoImport();
  }

  /** Sends an order whose fee is larger than any balance in the merchant's favour, and so uses the balance up. */
  async sendLargeOrder() {
    await followApprovals(this.merchant);
    await this.send([
      {
        ...PLAIN_ORDER,
        id: ++this.lastId,
        customer: 1000,
        placedAt: this.merchant.installation.now(),
        subtotal: 20_000_000,
      },
    ]);
  }
}
