import { setImmediate } from "node:timers/promises";
import type { Services } from "./context";
import type { Db } from "./db";

const LARGEST_BATCH = 500;

interface Waiting<Input, Output> {
  services: Services;
  input: Input;
  resolve(output: Output): void;
  reject(error: unknown): void;
}

/**
 * Calls that arrive while one batch is at the database go together as the next, and share its statements and its commit.
 * `run` answers each input in order. An error in its list fails that call alone.
 */
export function batched<Input, Output>(
  run: (services: Services, inputs: Input[]) => Promise<(Output | Error)[]>,
): (services: Services, input: Input) => Promise<Output> {
  const lines = new WeakMap<Db, Waiting<Input, Output>[]>();

  async function workThrough(db: Db, line: Waiting<Input, Output>[]): Promise<void> {
    while (line[0]) {
      const { services } = line[0];
      // Requests that have arrived already get to join.
      await setImmediate();
      const batch = line.splice(0, LARGEST_BATCH);
      const outputs = await run(
        services,
        batch.map(({ input }) => input),
      ).catch((error: Error) => batch.map(() => error));
      for (const [index, output] of outputs.entries()) {
        if (output instanceof Error) batch[index]?.reject(output);
        else batch[index]?.resolve(output);
      }
    }
    lines.delete(db);
  }

  return (services, input) =>
    new Promise((resolve, reject) => {
      const line = lines.get(services.db);
      const waiting = { services, input, resolve, reject };
      if (line) return void line.push(waiting);
      const fresh = [waiting];
      lines.set(services.db, fresh);
      void workThrough(services.db, fresh);
    });
}
