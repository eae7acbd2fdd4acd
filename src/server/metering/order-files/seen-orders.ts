const SLOT_WORDS = 4;
const [KEY_LOW, KEY_HIGH, ROW, CONTENT] = [0, 1, 2, 3];
const SHARDS = 256;
const MAX_LOAD_FACTOR = 0.8;
const GROWTH = 1.25;

function hash(text: string, seed: number, multiplier: number): number {
  let state = seed;
  for (let index = 0; index < text.length; index++) {
    state = Math.imul(state ^ text.charCodeAt(index), multiplier);
    state ^= state >>> 15;
  }
  return Math.imul(state ^ (state >>> 16), 0x85ebca6b);
}

/** Returns a 32-bit hash, which is used to tell whether two rows have the same values. */
export const contentDigest = (text: string): number => hash(text, 0x27d4eb2f, 0x2c1b3c6d);

export interface SeenOrder {
  /** The order's row number. It is negative while only line-item rows of the order have been seen. */
  row: number;
  content: number;
}

/** A hash table with open addressing. */
class Shard {
  private words = new Int32Array(8 * SLOT_WORDS);
  private size = 0;

  get(low: number, high: number): SeenOrder | undefined {
    const slot = this.find(low, high);
    const row = this.words[slot + ROW];
    return row ? { row, content: this.words[slot + CONTENT] ?? 0 } : undefined;
  }

  set(low: number, high: number, { row, content }: SeenOrder): void {
    const slot = this.find(low, high);
    if (!this.words[slot + ROW]) this.size++;
    this.words.set([low, high, row, content], slot);
    if (this.size * SLOT_WORDS > this.words.length * MAX_LOAD_FACTOR) this.grow();
  }

  *unfinishedRows(): Generator<number> {
    for (let slot = 0; slot < this.words.length; slot += SLOT_WORDS) {
      const row = this.words[slot + ROW] ?? 0;
      if (row < 0) yield -row;
    }
  }

  private find(low: number, high: number): number {
    const { words } = this;
    let slot = ((high >>> 2) % (words.length / SLOT_WORDS)) * SLOT_WORDS;
    while (words[slot + ROW] && (words[slot + KEY_LOW] !== low || words[slot + KEY_HIGH] !== high)) {
      slot = (slot + SLOT_WORDS) % words.length;
    }
    return slot;
  }

  private grow(): void {
    const old = this.words;
    this.words = new Int32Array(Math.ceil((old.length / SLOT_WORDS) * GROWTH) * SLOT_WORDS);
    for (let slot = 0; slot < old.length; slot += SLOT_WORDS) {
      if (!old[slot + ROW]) continue;
      const to = this.find(old[slot + KEY_LOW] ?? 0, old[slot + KEY_HIGH] ?? 0);
      for (let word = 0; word < SLOT_WORDS; word++) this.words[to + word] = old[slot + word] ?? 0;
    }
  }
}

/**
 * Remembers which orders a file has contained so far, in 16 bytes for each key, outside the JavaScript heap.
 * A `Map` will not do, because the largest files have more ids than a `Map` can hold.
 *
 * Keys are stored as 64-bit hashes, and a collision would show up as a rejected row. The table grows one
 * shard at a time, so that it is never in memory twice.
 */
export class SeenOrders {
  private readonly shards: Shard[] = [];

  get(key: string): SeenOrder | undefined {
    const { shard, low, high } = this.locate(key);
    return shard.get(low, high);
  }

  set(key: string, sighting: SeenOrder): void {
    const { shard, low, high } = this.locate(key);
    shard.set(low, high, sighting);
  }

  /** Yields the first row of each order for which only line-item rows were seen. */
  *unfinishedRows(): Generator<number> {
    for (const shard of Object.values(this.shards)) yield* shard.unfinishedRows();
  }

  private locate(key: string): { shard: Shard; low: number; high: number } {
    const [low, high] = [hash(key, 0x811c9dc5, 0x01000193), hash(key, 0x9e3779b9, 0x5bd1e995)];
    const index = (low >>> 16) % SHARDS;
    this.shards[index] ??= new Shard();
    return { shard: this.shards[index], low, high };
  }
}
