const SLOT_WORDS = 4;
const [KEY_LOW, KEY_HIGH, ROW, CONTENT] = [0, 1, 2, 3];

function hash(text: string, seed: number, multiplier: number): number {
  let state = seed;
  for (let index = 0; index < text.length; index++) {
    state = Math.imul(state ^ text.charCodeAt(index), multiplier);
    state ^= state >>> 15;
  }
  return Math.imul(state ^ (state >>> 16), 0x85ebca6b);
}

/** A 32-bit digest, to tell whether two rows say the same. */
export const digest = (text: string): number => hash(text, 0x27d4eb2f, 0x2c1b3c6d);

export interface Sighting {
  /** Negative while only line-item rows of the order have been seen. */
  row: number;
  content: number;
}

/**
 * Remembers every order in a file in 16 bytes, outside the JavaScript heap: the largest file holds
 * more ids than a Map can. Keys are 64-bit hashes, and a collision would show as a rejected row.
 */
export class SeenOrders {
  private words = new Int32Array(1024 * SLOT_WORDS);
  private size = 0;

  get(key: string): Sighting | undefined {
    const slot = this.find(...this.hashes(key));
    const row = this.words[slot + ROW];
    return row ? { row, content: this.words[slot + CONTENT] ?? 0 } : undefined;
  }

  set(key: string, { row, content }: Sighting): void {
    const [low, high] = this.hashes(key);
    const slot = this.find(low, high);
    if (!this.words[slot + ROW]) this.size++;
    this.words.set([low, high, row, content], slot);
    if (this.size * SLOT_WORDS > this.words.length * 0.75) this.grow();
  }

  /** The first rows of the orders that never got past their line items. */
  *unfinishedRows(): Generator<number> {
    for (let slot = 0; slot < this.words.length; slot += SLOT_WORDS) {
      const row = this.words[slot + ROW] ?? 0;
      if (row < 0) yield -row;
    }
  }

  private hashes(key: string): [number, number] {
    return [hash(key, 0x811c9dc5, 0x01000193), hash(key, 0x9e3779b9, 0x5bd1e995)];
  }

  private find(low: number, high: number): number {
    const { words } = this;
    const mask = words.length - 1;
    let slot = Math.imul(high >>> 4, SLOT_WORDS) & mask;
    while (words[slot + ROW] && (words[slot + KEY_LOW] !== low || words[slot + KEY_HIGH] !== high)) {
      slot = (slot + SLOT_WORDS) & mask;
    }
    return slot;
  }

  private grow(): void {
    const old = this.words;
    this.words = new Int32Array(old.length * 2);
    for (let slot = 0; slot < old.length; slot += SLOT_WORDS) {
      if (!old[slot + ROW]) continue;
      this.words.set(
        old.subarray(slot, slot + SLOT_WORDS),
        this.find(old[slot + KEY_LOW] ?? 0, old[slot + KEY_HIGH] ?? 0),
      );
    }
  }
}
