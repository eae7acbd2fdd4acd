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
 * If it throws, each call is run again `isAlone`, while the next batch goes ahead.
 */
export function batched<Input, Output>(
  run: (services: Services, inputs: Input[], isAlone: boolean) => Promise<(Output | Error)[]>,
): (services: Services, input: Input) => Promise<Output> {
  const lines = new WeakMap<Db, Waiting<Input, Output>[]>();

  async function answer(
    services: Services,
    batch: Waiting<Input, Output>[],
    isAlone: boolean,
  ): Promise<void> {
    for (const [index, output] of (
      await run(
        services,
        batch.map(({ input }) => input),
        isAlone,
      )
    ).entries()) {
      if (output instanceof Error) batch[index]?.reject(output);
      else batch[index]?.resolve(output);
    }
  }

  async function workThrough(db: Db, line: Waiting<Input, Output>[]): Promise<void> {
    while (line[0]) {
      const { services } = line[0];
      // Requests that have arrived already get to join.
      await setImmediate();
      const batch = line.splice(0, LARGEST_BATCH);
      await answer(services, batch, false).catch(() => {
        for (const each of batch) answer(services, [each], true).catch(each.reject);
      });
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
