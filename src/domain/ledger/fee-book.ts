// Follows every fee of one merchant in one currency: how much of it was billed, collected, written off and returned.
// A fee belongs to the period that earned it, whichever invoice or charge carried it.

import { sumOf } from "@/domain/collections";
import { coveredAmount } from "@/domain/money";

/** A period and a part of its bill, such as "3 success_fee", or a manual line. */
export type FeeId = string;

export const feeOfPeriod = (periodIndex: number, part: string): FeeId => `${periodIndex} ${part}`;
export const feeOfManualLine = (id: string): FeeId => `manual ${id}`;

/** The period that earned a fee. Null for a manual line. */
export function periodOfFee(fee: FeeId): number | null {
  const index = Number.parseInt(fee, 10);
  return Number.isNaN(index) ? null : index;
}

const isBaseFee = (fee: FeeId): boolean => /(base_fee|proration)$/.test(fee);

/** Holds, as `collected`, the money that is the merchant's and that no fee has taken yet. */
export const UNAPPLIED: FeeId = "";

/** A fee's running figures, in minor units. */
export interface FeeFigures {
  /** What was billed, less what was cancelled before it was collected. */
  billed: bigint;
  collected: bigint;
  writtenOff: bigint;
  /** What went back after it was collected. */
  returned: bigint;
}

/** What one document has added to one fee's figures. */
export interface FeeEntry extends FeeFigures {
  fee: FeeId;
  documentId: string;
  chargeId: string | null;
}

/** What a movement of money does to the fees. A negative amount does the opposite. */
export type FeeEffect = {
  amount: bigint;
} /** Bills a fee. Lowering one cancels what is uncollected, and returns the rest to the merchant's balance. */ & (
  | { type: "bill"; fee: FeeId }
  /** Takes in money. It pays the fees of `invoiceId` first, and then the oldest. */
  | { type: "collect"; invoiceId: string | null; chargeId: string | null }
  | { type: "write_off"; invoiceId: string }
  /** Gives money back on a charge: for one fee, or else for the fees that the charge collected. */
  | { type: "give_back"; chargeId: string; fee: FeeId | null }
);

const NOTHING: FeeFigures = { billed: 0n, collected: 0n, writtenOff: 0n, returned: 0n };

export class FeeBook {
  private readonly entries: FeeEntry[] = [];
  /** In the order in which the fees were first billed. */
  private readonly totals = new Map<FeeId, FeeFigures>();

  /** `entries` must be oldest first. */
  constructor(entries: readonly FeeEntry[] = []) {
    for (const entry of entries) this.add(entry);
  }

  fees(): FeeId[] {
    return [...this.totals.keys()].filter((fee) => fee !== UNAPPLIED);
  }

  figuresOf(fee: FeeId): FeeFigures {
    return this.totals.get(fee) ?? NOTHING;
  }

  /** What has been billed of a fee, and neither collected nor written off. */
  outstanding(fee: FeeId): bigint {
    const { billed, collected, writtenOff } = this.figuresOf(fee);
    return billed - collected - writtenOff;
  }

  /** What may still go back of a fee. It is negative only if more has gone back than was paid. */
  refundable(fee: FeeId): bigint {
    const { collected, returned } = this.figuresOf(fee);
    return collected - returned;
  }

  /** How far a fee can be lowered: what can be cancelled, and what can go back. */
  reducible(fee: FeeId): bigint {
    return this.outstanding(fee) + this.refundable(fee);
  }

  /** How much of what a charge collected has gone back in another way, such as a correction or another charge. */
  returnedElsewhere(chargeId: string): bigint {
    let total = 0n;
    for (const [fee, held] of this.heldBy(chargeId))
      total += held - coveredAmount(held, this.refundable(fee));
    return total;
  }

  /** Returns the entries that the effects would add, and changes nothing. */
  preview(effects: readonly FeeEffect[]): FeeEntry[] {
    return new FeeBook(this.entries).apply("", effects);
  }

  /** What was written off of all the fees that a period earned. */
  writtenOffIn(periodIndex: number): bigint {
    return sumOf(this.fees(), (fee) =>
      periodOfFee(fee) === periodIndex ? this.figuresOf(fee).writtenOff : 0n,
    );
  }

  /** Applies the effects of one movement, and returns the entries that they add. */
  apply(documentId: string, effects: readonly FeeEffect[]): FeeEntry[] {
    const before = this.entries.length;
    // Rises come first, so that a fall on the same invoice can be set against them.
    for (const effect of effects.toSorted((a, b) => Number(a.amount < 0n) - Number(b.amount < 0n))) {
      const chargeId = "chargeId" in effect ? effect.chargeId : null;
      const write: Write = (fee, figures) => this.add({ ...NOTHING, chargeId, ...figures, fee, documentId });
      if (effect.type === "bill") this.bill(write, effect.fee, effect.amount);
      else if (effect.type === "collect" && effect.amount >= 0n) this.collect(write, effect);
      else if (effect.type === "collect") this.undoCollection(write, documentId, -effect.amount);
      else if (effect.type === "write_off") this.writeOff(write, effect.invoiceId, effect.amount);
      else this.giveBack(write, documentId, effect);
    }
    this.settleUnapplied((fee, figures) =>
      this.add({ ...NOTHING, ...figures, fee, documentId, chargeId: null }),
    );
    return this.entries.slice(before);
  }

  private add(entry: FeeEntry): void {
    const { fee, billed, collected, writtenOff, returned } = entry;
    if (!billed && !collected && !writtenOff && !returned) return;
    const total = this.figuresOf(fee);
    this.entries.push(entry);
    this.totals.set(fee, {
      billed: total.billed + billed,
      collected: total.collected + collected,
      writtenOff: total.writtenOff + writtenOff,
      returned: total.returned + returned,
    });
  }

  /** Adds up a figure, by fee, over the entries that match. */
  private sumByFee(
    matches: (entry: FeeEntry) => boolean,
    figure: (entry: FeeEntry) => bigint,
  ): Map<FeeId, bigint> {
    const sums = new Map<FeeId, bigint>();
    for (const entry of this.entries)
      if (entry.fee !== UNAPPLIED && matches(entry))
        sums.set(entry.fee, (sums.get(entry.fee) ?? 0n) + figure(entry));
    return sums;
  }

  /** What a charge collected of each fee, less what went back on that charge. */
  private heldBy(chargeId: string): Map<FeeId, bigint> {
    const sums = this.sumByFee(
      (entry) => entry.chargeId === chargeId,
      ({ collected, returned }) => collected - returned,
    );
    return new Map([...sums].filter(([, held]) => held > 0n));
  }

  private feesOf(invoiceId: string | null): FeeId[] {
    return [
      ...this.sumByFee(
        ({ documentId, billed }) => documentId === invoiceId && billed > 0n,
        () => 0n,
      ).keys(),
    ];
  }

  private bill(write: Write, fee: FeeId, amount: bigint): void {
    if (amount >= 0n) return void write(fee, { billed: amount });
    const lower = (lowered: FeeId, by: bigint) => {
      const cancelled = coveredAmount(by, this.outstanding(lowered));
      write(lowered, { billed: -cancelled, returned: by - cancelled });
      write(UNAPPLIED, { collected: by - cancelled });
    };
    const candidates = isBaseFee(fee) ? [fee, ...this.baseFeesNear(fee)] : [fee];
    lower(
      fee,
      spread(-amount, candidates, (each) => this.reducible(each), lower),
    );
  }

  /** A base fee is billed in advance, so unused days come out of an earlier period's fee, the newest first. */
  private baseFeesNear(fee: FeeId): FeeId[] {
    const isLater = (other: FeeId) => Number((periodOfFee(other) ?? 0) >= (periodOfFee(fee) ?? 0));
    return this.fees()
      .filter(isBaseFee)
      .reverse()
      .sort((a, b) => isLater(a) - isLater(b));
  }

  private collect(
    write: Write,
    { invoiceId, chargeId, amount }: Extract<FeeEffect, { type: "collect" }>,
  ): void {
    const own = this.feesOf(invoiceId);
    const rest = spread(
      amount,
      [...own, ...this.fees()],
      (fee) => this.outstanding(fee),
      (fee, collected) => write(fee, { collected }),
    );
    // A charge can arrive after its fees were cancelled, or paid from the balance. It is still recorded as their
    // payer, so that a credit of the charge and a correction of the fee cannot both return it.
    if (chargeId)
      spread(
        rest,
        own,
        (fee) => this.uncharged(fee),
        (fee, collected) => {
          write(fee, { collected });
          write(fee, { collected: -collected, chargeId: null });
        },
      );
    write(UNAPPLIED, { collected: rest });
  }

  /** What was ever billed of a fee, and neither collected by a charge nor written off. */
  private uncharged(fee: FeeId): bigint {
    return sumOf(
      this.entries.filter((entry) => entry.fee === fee),
      ({ billed, collected, writtenOff, chargeId }) =>
        (billed > 0n ? billed : 0n) - (chargeId ? collected : 0n) - writtenOff,
    );
  }

  /** Money that leaves again comes out of what its document left unapplied, and then out of the fees that it paid. */
  private undoCollection(write: Write, documentId: string, amount: bigint): void {
    const own = this.entries.filter((entry) => entry.documentId === documentId);
    const paid = (fee: FeeId) => sumOf(own, (entry) => (entry.fee === fee ? entry.collected : 0n));
    const fees = new Set(own.map(({ fee }) => fee).filter((fee) => fee !== UNAPPLIED));
    const room = (fee: FeeId) =>
      fee === UNAPPLIED ? paid(fee) : coveredAmount(paid(fee), this.figuresOf(fee).collected);
    const rest = spread(amount, [UNAPPLIED, ...[...fees].reverse()], room, (fee, taken) =>
      write(fee, { collected: -taken }),
    );
    write(UNAPPLIED, { collected: -rest });
  }

  private writeOff(write: Write, invoiceId: string, amount: bigint): void {
    const own = this.feesOf(invoiceId);
    const rest = spread(
      amount,
      [...own, ...this.fees()],
      (fee) => this.outstanding(fee),
      (fee, writtenOff) => write(fee, { writtenOff }),
    );
    // Unapplied money had paid the rest, and is the merchant's again.
    spread(
      rest,
      own,
      (fee) => this.refundable(fee),
      (fee, writtenOff) => write(fee, { writtenOff, collected: -writtenOff }),
    );
    write(UNAPPLIED, { collected: rest });
  }

  private giveBack(
    write: Write,
    documentId: string,
    { chargeId, fee, amount }: Extract<FeeEffect, { type: "give_back" }>,
  ): void {
    const giveBackOf = (each: FeeId, returned: bigint) => write(each, { returned });
    if (fee) return void giveBackOf(fee, amount);
    if (amount < 0n) {
      for (const [each, returned] of this.sumByFee(
        (entry) => entry.documentId === documentId,
        (entry) => entry.returned,
      ))
        giveBackOf(each, -returned);
      return;
    }
    const held = (each: FeeId) => this.heldBy(chargeId).get(each) ?? 0n;
    const fees = [...this.heldBy(chargeId).keys()];
    const rest = spread(amount, fees, (each) => coveredAmount(held(each), this.refundable(each)), giveBackOf);
    // Only a refund that was made at Shopify, or history from before the ledger, can go past what was refundable.
    spread(rest, fees, held, giveBackOf);
  }

  /** Lets unapplied money pay what is outstanding, and takes it back from the newest fees if it has gone below zero. */
  private settleUnapplied(write: Write): void {
    const move = (fee: FeeId, collected: bigint) => {
      write(fee, { collected });
      write(UNAPPLIED, { collected: -collected });
    };
    const { collected: unapplied } = this.figuresOf(UNAPPLIED);
    const fees = this.fees();
    if (unapplied < 0n)
      return void spread(
        -unapplied,
        fees.reverse(),
        (fee) => this.refundable(fee),
        (fee, amount) => move(fee, -amount),
      );
    // A fee whose payment was reversed after part of it had gone back is made good first.
    const overReturned = (fee: FeeId) => coveredAmount(-this.refundable(fee), this.outstanding(fee));
    spread(spread(unapplied, fees, overReturned, move), fees, (fee) => this.outstanding(fee), move);
  }
}

type Write = (fee: FeeId, figures: Partial<FeeFigures & Pick<FeeEntry, "chargeId">>) => void;

/** Hands out an amount to the fees in order, each up to its room. Returns what is left. */
function spread(
  amount: bigint,
  fees: readonly FeeId[],
  roomOf: (fee: FeeId) => bigint,
  take: (fee: FeeId, amount: bigint) => void,
): bigint {
  let left = amount;
  for (const fee of fees) {
    if (left <= 0n) break;
    const taken = coveredAmount(left, roomOf(fee));
    if (taken > 0n) take(fee, taken);
    left -= taken;
  }
  return left;
}
