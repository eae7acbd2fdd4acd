import { addDays } from "@/domain/time";
import type { Db } from "./db";

export interface Clock {
  now(): Date;
  /** For a clock that another process can move. Each request and job calls it first. */
  refresh?(): Promise<void>;
}

export const systemClock: Clock = { now: () => new Date() };

/** Stands still until it is moved: for tests, and for writing the demo's past. */
export class ManualClock implements Clock {
  constructor(private time: Date) {}

  now(): Date {
    return this.time;
  }

  set(time: Date): void {
    this.time = time;
  }
}

/** Runs as the real one does, but as many days ahead as staff have moved it. */
export class DemoClock implements Clock {
  private daysAhead = 0;

  constructor(private readonly db: Db) {}

  now(): Date {
    return addDays(new Date(), this.daysAhead);
  }

  async refresh(): Promise<void> {
    const { demoDaysAhead } = await this.db.installation.findFirstOrThrow({
      select: { demoDaysAhead: true },
    });
    this.daysAhead = Math.max(this.daysAhead, demoDaysAhead);
  }
}
