// The model's account of each fee: what it earned, what staff gave up or gave back, and so what the merchant
// should pay. This file imports nothing, and no amount in it is one that Tallyhouse worked out.
//
// A write-off or a credit may be spread over an invoice's fees in any way, so a figure that depends on the
// spreading is a range, `{least, most}`. All amounts are in cents.

const total = (items, amountOf) => items.reduce((all, item) => all + amountOf(item), 0);
const clamp = (amount, most) => Math.max(0, Math.min(amount, most));
const exactly = (cents) => ({ least: cents, most: cents });
const addRanges = (ranges) => ({
  least: total(ranges, ({ least }) => least),
  most: total(ranges, ({ most }) => most),
});
const dayOf = (time) => new Date(time).toISOString().slice(0, 10);

/** A period's fees have two parts. Only the success fee can fall once it is billed. */
const UNBILLED = { success: 0, other: 0, withheld: exactly(0) };

export class FeeAccounts {
  /**
   * Maps the start of each period to what it had earned when it was last invoiced. `withheld` is the part of
   * a fall that did not go back to the merchant, because it was written off or credited before.
   */
  private fees = new Map();
  /** Maps each approved invoice's number to the lines that it should have: `{period, part, least, most}`. */
  private invoices = new Map();
  /** Staff's write-offs and credits: `{kind, cents, lines}`, where the cents come off some of the lines. */
  private reductions = [];
  private waived = [];

  /** Returns how much of the reductions of some kinds must, and may, have come off the chosen lines. */
  private reduced(kinds, isChosen) {
    const chosen = this.reductions.filter(({ kind }) => kinds.includes(kind));
    return addRanges(
      [...new Set(chosen.map(({ lines }) => lines))].map((lines) => {
        const cents = total(chosen, (each) => (each.lines === lines ? each.cents : 0));
        const room = (isInside) => total(lines, (line) => (isChosen(line) === isInside ? line.most : 0));
        return { least: Math.max(0, cents - room(false)), most: Math.min(cents, room(true)) };
      }),
    );
  }

  /**
   * Returns the most that a correction can withhold for a period that has now earned this much. A fall is
   * first set against what was written off. A credit holds it back only once the fee is below the credit,
   * unless the credit was for the very order that fell.
   */
  private withholdable(period, { success, other }) {
    const ofPeriod = (line) => line.period === period;
    const ofSuccess = (line) => ofPeriod(line) && line.part === "success";
    const credited = this.reduced(["credit", "order credit"], ofPeriod).least;
    return {
      least: this.reduced(["write-off"], ofSuccess).least + clamp(credited - success - other, credited),
      most:
        this.reduced(["write-off", "order credit"], ofPeriod).most +
        Math.max(0, this.reduced(["credit"], ofPeriod).most - success),
    };
  }

  /** Returns how the account of each period that starts in a span of time changes if it is invoiced now. */
  private changes(earnings, { from, until }) {
    const isWaived = (period) => this.waived.some(({ start, end }) => start <= period && period < end);
    return [...new Set([...this.fees.keys(), ...earnings.map(({ period }) => period)])]
      .filter((period) => from <= period && period < until && !isWaived(period))
      .map((period) => {
        const earned = (part) =>
          total(earnings, (each) =>
            each.period === period && each.part === part && each.at < until ? each.cents : 0,
          );
        const before = this.fees.get(period) ?? UNBILLED;
        const now = { success: earned("success"), other: earned("other") };
        const limit = this.withholdable(period, now);
        const fall = before.success - now.success;
        const withheld = {
          least: clamp(before.withheld.least + fall, limit.least),
          most: clamp(before.withheld.most + fall, limit.most),
        };
        // The line lies between nothing and the whole change, however little is known about the spreading.
        const line = (change) => Math.sign(-fall) * clamp(Math.sign(-fall) * (change - fall), Math.abs(fall));
        const lines = [
          {
            period,
            part: "success",
            fall,
            least: line(withheld.least - before.withheld.most),
            most: line(withheld.most - before.withheld.least),
          },
          { period, part: "other", fall: 0, ...exactly(now.other - before.other) },
        ];
        return { period, fee: { ...now, withheld }, lines };
      });
  }

  /** Records that an invoice for a span of time was approved. */
  approve(number, earnings, span) {
    const changes = this.changes(earnings, span);
    for (const { period, fee } of changes) this.fees.set(period, fee);
    const lines = changes
      .flatMap((change) => change.lines)
      .filter((line) => line.least || line.most || line.fall);
    this.invoices.set(number, { lines, billing: lines.filter(({ most }) => most > 0) });
  }

  waive(start, end) {
    this.waived.push({ start, end });
  }

  /** Records that finance wrote off what was left of an invoice, of which `collected` had been charged. */
  writeOff(number, collected) {
    const cents = this.totalOf(number).least - collected;
    this.reductions.push({ kind: "write-off", cents, lines: this.invoices.get(number).billing });
  }

  /** Records a credit or a refund on a charge that collected an invoice. */
  creditCharge(number, cents) {
    this.reductions.push({ kind: "credit", cents, lines: this.invoices.get(number).billing });
  }

  /** Records a credit of one period's success fee. `kind` is "credit" for a line, or "order credit". */
  creditSuccessFee(kind, period, cents) {
    this.reductions.push({ kind, cents, lines: [{ period, part: "success", most: cents }] });
  }

  knows = (number) => this.invoices.has(number);

  /** Returns what an invoice should bill, leaving out any balance that it carries. */
  totalOf = (number) => addRanges(this.invoices.get(number).lines);

  /** Returns the periods whose success fee an invoice billed, oldest first. */
  periodsOf = (number) =>
    this.invoices
      .get(number)
      .billing.flatMap(({ period, part }) => (part === "success" ? period : []))
      .sort((a, b) => a - b);

  /** Whether an invoice after this one lowered the fee of one of these periods, or of any period. */
  isLoweredAfter = (number, periods?) =>
    [...this.invoices].some(
      ([later, { lines }]) =>
        later > number && lines.some(({ period, fall }) => fall > 0 && (periods?.includes(period) ?? true)),
    );

  /** Returns what the merchant should have paid, less credits and refunds, once these earnings are collected. */
  owed(earnings, until) {
    const changed = this.changes(earnings, { from: 0, until }).map(({ period, fee }) => [period, fee]);
    const fees = [...new Map([...this.fees, ...changed]).values()];
    return addRanges([
      ...fees.flatMap(({ success, other, withheld }) => [exactly(success + other), withheld]),
      exactly(-total(this.reductions, ({ cents }) => cents)),
    ]);
  }

  get credited() {
    return total(this.reductions, ({ kind, cents }) => (kind === "write-off" ? 0 : cents));
  }

  /** Gives a sentence if an approved invoice billed an amount that no spreading explains. */
  *brokenByInvoice(number, billed) {
    const { least, most } = this.totalOf(number);
    if (least <= billed && billed <= most) return;
    const { lines } = this.invoices.get(number);
    const kept = lines.filter((line) => line.fall > 0 && line.least > -line.fall);
    const histories = kept.map(({ period, fall, least: returnable }) => {
      const of = (kinds) => this.reduced(kinds, (line) => line.period === period).least;
      return `the fee of ${dayOf(period)} fell by ${fall}, but ${of(["write-off"])} of it was written off and ${of(["credit", "order credit"])} credited, so only ${-returnable} can go back`;
    });
    const right = least === most ? least : `${least} to ${most}`;
    yield billed < least && kept.length > 0
      ? `Invoice ${number} returns cents that the merchant had not paid or already had back. It bills ${billed}, where ${right} is right: ${histories.join("; ")}`
      : `Cents on invoice ${number}: ${billed}, where ${right} is right`;
  }

  /**
   * Gives a sentence for each fee of which more has gone back than was collected. Fees that share a write-off
   * or a credit are also checked together, since each of them alone might have been spared.
   */
  *brokenByReturns() {
    const groups = [
      ...[...this.fees.keys()].map((period) => [period]),
      ...this.reductions.map(({ lines }) => [...new Set(lines.map(({ period }) => period))]),
    ];
    for (const periods of groups) {
      const standing = total(periods, (period) => {
        const { success, other, withheld } = this.fees.get(period) ?? UNBILLED;
        return success + Math.max(0, other) + withheld.most;
      });
      const { least } = this.reduced(["write-off", "credit", "order credit"], ({ period }) =>
        periods.includes(period),
      );
      if (least > standing)
        yield `Collected minus returned is ${standing - least} for the fee of ${periods.map(dayOf).join(" and ")}: corrections left ${standing}, and ${least} was credited, refunded or written off`;
    }
  }
}
