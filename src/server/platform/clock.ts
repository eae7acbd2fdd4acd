import { addDays } from "@/domain/time";
import type { Db } from "./db";

export interface Clock {
  now(): Date;
  /** Reloads a clock that another process can move. Each request and job calls this method first. */
  refresh?(): Promise<void>;
}

export const systemClock: Clock = { now: () => new Date() };

/**
 * A clock that stands still until it is set. Tests use it, and so does the code that seeds the demo's
 * history.
 */
export class ManualClock implements Clock {
  constructor(private time: Date) {}

  now(): Date {
    return this.time;
  }

  set(time: Date): void {
    this.time = time;
  }
}

/** The demo's clock, which shows the real time plus the number of days that staff have moved it ahead. */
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
