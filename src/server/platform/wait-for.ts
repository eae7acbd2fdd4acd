import { setTimeout } from "node:timers/promises";

/**
 * Polls `check` until its result is truthy, and returns that result. Returns undefined if the time runs out.
 */
export async function waitFor<T>(limitMs: number, check: () => T | Promise<T>): Promise<T | undefined> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (performance.now() > deadline) return undefined;
    await setTimeout(50);
  }
}
