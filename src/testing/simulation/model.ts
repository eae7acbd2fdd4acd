// What a merchant owes, worked out from the rules alone. It imports nothing, so that it shares no mistake with Tallyhouse.
const CYCLE_MS = 30 * 24 * 3_600_000;

/** Rates are in tenths of a percent and amounts in cents. Orders are multiples of 2.00, so no fee needs rounding. */
export const PLANS = [
  { name: "Small", baseFee: 1900, cap: 4000, rate: 50, firstOrders: 3, included: 100, unitPrice: 15 },
  { name: "Medium", baseFee: 5900, cap: 50_000, rate: 35, firstOrders: 3, included: 500, unitPrice: 10 },
  { name: "Large", baseFee: 24_900, cap: 200_000, rate: 15, firstOrders: 2, included: 900, unitPrice: 4 },
  { name: "Yearly", baseFee: 59_000, isAnnual: true, rate: 35, firstOrders: 3 },
];

export const ADD_ONS = [
  { handle: "limited", price: 3000, stock: 2 },
  { handle: "monthly", price: 1200 },
  { handle: "perpetual", price: 4500, isPaidOnce: true },
];

export class Model {
  /** Oldest first: `{from, plan, freeUntil, cycleFrom, addOns, addOnsUntil}`, with no plan for a gap. */
  stretches = [];
  orders = new Map();
  usage = new Map();

  at(time) {
    const stretch = this.stretches.findLast(({ from }) => from <= time);
    return stretch?.plan && time >= stretch.freeUntil ? stretch : undefined;
  }

  successFees() {
    const standing = [...this.orders.values()].sort((a, b) => a.placedAt - b.placedAt || a.id - b.id);
    const places = new Map();
    let cents = 0;
    for (const { customer, isReferred, placedAt, status, subtotal, refunded } of standing) {
      if (status === "cancelled") continue;
      places.set(customer, (places.get(customer) ?? 0) + 1);
      const plan = this.at(placedAt)?.plan;
      if (plan && isReferred && status === "paid" && places.get(customer) <= plan.firstOrders)
        cents += ((subtotal - refunded) * plan.rate) / 1000;
    }
    return cents;
  }

  private bought(now) {
    return this.stretches
      .filter(({ from, plan }) => plan && from <= now)
      .flatMap(({ addOns = [] }) => addOns.filter(({ isPaidOnce }) => isPaidOnce));
  }

  paidOnce(now) {
    return this.bought(now).reduce((total, { price }) => total + price, 0);
  }

  addOnsAt(now) {
    const { addOns = [], addOnsUntil = Infinity } = this.stretches.findLast(({ from }) => from <= now) ?? {};
    const recurring = addOns.filter(({ isPaidOnce }) => !isPaidOnce && now < addOnsUntil);
    return [...this.bought(now), ...recurring].map(({ handle }) => handle).sort();
  }

  /** For a store that pays by the month: each month that has begun, with the difference for the days after each change. */
  monthlyFees(now) {
    const first = new Date(this.stretches[0].from);
    const monthStart = (count) => new Date(first).setUTCMonth(first.getUTCMonth() + count);
    let cents = 0;

    for (let month = 0; monthStart(month) <= now; month++) {
      const [start, end] = [monthStart(month), monthStart(month + 1)];
      let fee = this.at(start).plan.baseFee;
      cents += fee;
      for (const { from, plan } of this.stretches.filter((each) => each.from > start && each.from < end)) {
        const exact = ((plan.baseFee - fee) * (end - from)) / (end - start);
        cents += Math.sign(exact) * Math.round(Math.abs(exact));
        fee = plan.baseFee;
      }
    }
    return cents;
  }

  meteredUsage() {
    return [...this.usage.values()]
      .filter(({ at }) => this.at(at)?.plan.unitPrice)
      .sort((a, b) => a.at - b.at);
  }

  overage() {
    const usedInCycle = new Map();
    let cents = 0;
    for (const { at, quantity } of this.meteredUsage()) {
      const { plan, cycleFrom } = this.at(at);
      const cycle = cycleFrom + Math.floor((at - cycleFrom) / CYCLE_MS) * CYCLE_MS;
      const before = usedInCycle.get(cycle) ?? 0;
      usedInCycle.set(cycle, before + quantity);
      cents += Math.max(0, before + quantity - Math.max(before, plan.included)) * plan.unitPrice;
    }
    return cents;
  }

  units() {
    return this.meteredUsage().reduce((total, { quantity }) => total + quantity, 0);
  }
}
