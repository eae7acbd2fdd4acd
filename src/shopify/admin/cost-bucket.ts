import { z } from "zod";

export const costSchema = z.object({
  requestedQueryCost: z.number(),
  throttleStatus: z.object({
    maximumAvailable: z.number(),
    currentlyAvailable: z.number(),
    restoreRate: z.number().positive(),
  }),
});

type Cost = z.infer<typeof costSchema>;

/**
 * Remembers each shop's last reported rate limit, so that this process can wait instead of being throttled.
 */
export class CostBuckets {
  private readonly buckets = new Map<string, Cost["throttleStatus"] & { heardAt: number }>();
  private readonly costs = new Map<string, number>();

  note(shop: string, operation: string, { requestedQueryCost, throttleStatus }: Cost): void {
    this.costs.set(operation, requestedQueryCost);
    // No query may cost more than 1,000 points, so a bucket with that much room need not be remembered.
    if (throttleStatus.currentlyAvailable >= 1000) this.buckets.delete(shop);
    else this.buckets.set(shop, { ...throttleStatus, heardAt: performance.now() });
  }

  waitMs(shop: string, operation: string): number {
    const bucket = this.buckets.get(shop);
    if (!bucket) return 0;
    const short = (this.costs.get(operation) ?? 0) - bucket.currentlyAvailable;
    return Math.max(0, Math.ceil((short / bucket.restoreRate) * 1000 - (performance.now() - bucket.heardAt)));
  }
}
