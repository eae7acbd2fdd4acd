// What a simulated shop and a simulated direct store have in common.

import { Random } from "@/demo/random";
import { FeeAccounts } from "./fee-accounts";
import { Model } from "./model";
import { SimulatedOrders } from "./orders";

export class SimulatedMerchant {
  model = new Model();
  accounts = new FeeAccounts();
  orders = new SimulatedOrders(this);
  merchantId = "";
  /** The merchant keeps their plan until this time, such as the end of a trial. */
  keepsPlanUntil = 0;
  /** The invariants that have been broken so far, in words. */
  broken = new Set();
  private serial = 0;

  /** Each merchant has a generator of their own, so that one's story does not shift with another's. */
  constructor(
    readonly installation,
    seeds,
    readonly domain,
  ) {
    this.random = new Random(seeds.between(1, 1_000_000));
  }

  do = (label, work) => this.installation.insist(`${this.domain} ${label}`, work);
  note = (text) => this.installation.trace(`${this.domain} ${text}`);
  newKey = () => `key-${++this.serial}`;

  get plan() {
    return this.model.stretches.at(-1)?.plan;
  }

  report(sentences) {
    for (const sentence of sentences) {
      if (!this.broken.has(sentence)) this.note(`BROKEN: ${sentence}`);
      this.broken.add(sentence);
    }
  }

  /** Posts to the app API as a network would, which may deliver a request twice. */
  async send(path, body) {
    for (let times = this.random.chance(0.25) ? 2 : 1; times > 0; times--)
      await this.do(path, () => this.installation.app("POST", path, body));
  }
}
