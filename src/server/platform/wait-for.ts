import { setTimeout } from "node:timers/promises";

/** Asks until the answer is truthy. Undefined if the time runs out first. */
export async function waitFor<T>(limitMs: number, ask: () => T | Promise<T>): Promise<T | undefined> {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const answer = await ask();
    if (answer) return answer;
    if (performance.now() > deadline) return undefined;
    await setTimeout(50);
  }
}
