// The model works out what a merchant has earned us, from the rules and from what happened. This file imports
// nothing, so that it shares no mistake with Tallyhouse.
const CYCLE_MS = 30 * 24 * 3_600_000;

/** Rates are in tenths of a percent and amounts in cents. Bases are multiples of 2.00, so no fee needs rounding. */
export const PLANS = [
  { name: "Small", baseFee: 1900, cap: 4000, rate: 50, firstOrders: 3, included: 100, unitPrice: 15 },
  { name: "Medium", baseFee: 5900, cap: 50_000, rate: 35, firstOrders: 3, included: 500, unitPrice: 10 },
  { name: "Large", baseFee: 24_900, cap: 200_000, rate: 15, firstOrders: 2, included: 900, unitPrice: 4 },
  { name: "Yearly", baseFee: 59_000, isAnnual: true, rate: 35, firstOrders: 3 },
];

/** Every shop ends the year on this plan, whose cap has room for all that is still owed. */
export const LAST_PLAN = {
  name: "Last",
  baseFee: 9900,
  cap: 2_000_000,
  rate: 15,
  firstOrders: 3,
  included: 900,
  unitPrice: 4,
};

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
  usesAppPricing = false;

  at(time) {
    const stretch = this.stretches.findLast(({ from }) => from <= time);
    return stretch?.plan && time >= stretch.freeUntil ? stretch : undefined;
  }

  /** Returns the start of the period that holds a moment at which the merchant had a plan. */
  periodAt(time) {
    const { cycleFrom } = this.stretches.findLast(({ from }) => from <= time);
    return Math.max(this.stretches[0].from, cycleFrom + Math.floor((time - cycleFrom) / CYCLE_MS) * CYCLE_MS);
  }

  /** Returns all that Tallyhouse has to collect, as `{at, period, part, cents}`. */
  earnings(until) {
    const dated = (part) => (each) => ({ ...each, part, period: this.periodAt(each.at) });
    return [...this.successFees().map(dated("success")), ...this.otherFees(until).map(dated("other"))];
  }

  private successFees() {
    const standing = [...this.orders.values()].sort((a, b) => a.placedAt - b.placedAt || a.id - b.id);
    const places = new Map();
    const fees = [];
    for (const { customer, isReferred, placedAt, status, subtotal, refunded, rate } of standing) {
      if (status === "cancelled") continue;
      places.set(customer, (places.get(customer) ?? 0) + 1);
      const plan = this.at(placedAt)?.plan;
      if (plan && isReferred && status === "paid" && places.get(customer) <= plan.firstOrders)
        fees.push({ at: placedAt, cents: ((subtotal - refunded) * rate * plan.rate) / 1000 });
    }
    return fees;
  }

  /** Shopify collects a shop's base fees, and under App Pricing its overage too. */
  protected otherFees(_until) {
    const addOns = this.stretches.flatMap(({ from, plan, addOns = [] }) =>
      addOns.filter(({ isPaidOnce }) => plan && isPaidOnce).map(({ price }) => ({ at: from, cents: price })),
    );
    return [...addOns, ...(this.usesAppPricing ? [] : this.overage())];
  }

  private bought(now) {
    return this.stretches
      .filter(({ from, plan }) => plan && from <= now)
      .flatMap(({ addOns = [] }) => addOns.filter(({ isPaidOnce }) => isPaidOnce));
  }

  addOnsAt(now) {
    const { addOns = [], addOnsUntil = Infinity } = this.stretches.findLast(({ from }) => from <= now) ?? {};
    const recurring = addOns.filter(({ isPaidOnce }) => !isPaidOnce && now < addOnsUntil);
    return [...this.bought(now), ...recurring].map(({ handle }) => handle).sort();
  }

  meteredUsage() {
    return [...this.usage.values()]
      .filter(({ at }) => this.at(at)?.plan.unitPrice)
      .sort((a, b) => a.at - b.at);
  }

  private overage() {
    const usedInPeriod = new Map();
    return this.meteredUsage().map(({ at, quantity }) => {
      const { included, unitPrice } = this.at(at).plan;
      const before = usedInPeriod.get(this.periodAt(at)) ?? 0;
      usedInPeriod.set(this.periodAt(at), before + quantity);
      return { at, cents: Math.max(0, before + quantity - Math.max(before, included)) * unitPrice };
    });
  }

  units() {
    return this.meteredUsage().reduce((total, { quantity }) => total + quantity, 0);
  }
}

/** The model of a store that is billed directly, by the month, base fee included. */
export class DirectModel extends Model {
  private monthStart(count) {
    const first = new Date(this.stretches[0].from);
    return first.setUTCMonth(first.getUTCMonth() + count);
  }

  periodAt(time) {
    let month = 0;
    while (this.monthStart(month + 1) <= time) month++;
    return this.monthStart(month);
  }

  /** A month's base fee is billed with the month before, and a change of plan is prorated for the days left. */
  protected otherFees(until) {
    const fees = [];
    for (let month = 0; this.monthStart(month) <= until; month++) {
      const [start, end] = [this.monthStart(month), this.monthStart(month + 1)];
      let fee = this.at(start).plan.baseFee;
      fees.push({ at: month === 0 ? start : start - 1, cents: fee });
      for (const { from, plan } of this.stretches.filter((each) => each.from > start && each.from < end)) {
        const exact = ((plan.baseFee - fee) * (end - from)) / (end - start);
        fees.push({ at: from, cents: Math.sign(exact) * Math.round(Math.abs(exact)) });
        fee = plan.baseFee;
      }
    }
    return fees;
  }
}
