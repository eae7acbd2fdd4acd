/** A seeded generator (Park–Miller), so that every demo tells the same stories. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = ((seed + 1) * 2_654_435_761) % 2_147_483_647;
  }

  fraction(): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  pick<T>(options: readonly [T, ...T[]]): T {
    return options[this.between(0, options.length - 1)] ?? options[0];
  }
}
