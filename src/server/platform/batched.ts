import { setImmediate } from "node:timers/promises";
import type { Services } from "./context";
import type { Db } from "./db";

const LARGEST_BATCH = 500;

interface PendingCall<Input, Output> {
  services: Services;
  input: Input;
  resolve(output: Output): void;
  reject(error: unknown): void;
}

/**
 * Turns a function that handles many inputs into a function that is called with one. Calls that arrive while
 * a batch is running form the next batch, and share its statements and its commit.
 *
 * `run` returns one result for each input, in order. A result that is an `Error` fails only that call. If
 * `run` throws, each call of the batch is retried separately with `isAlone` set, while the next batch goes
 * ahead.
 */
export function batched<Input, Output>(
  run: (services: Services, inputs: Input[], isAlone: boolean) => Promise<(Output | Error)[]>,
): (services: Services, input: Input) => Promise<Output> {
  const queues = new WeakMap<Db, PendingCall<Input, Output>[]>();

  async function runBatch(
    services: Services,
    batch: PendingCall<Input, Output>[],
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

  async function drainQueue(db: Db, queue: PendingCall<Input, Output>[]): Promise<void> {
    while (queue[0]) {
      const { services } = queue[0];
      // Yield to the event loop, so that requests that have already arrived can join this batch.
      await setImmediate();
      const batch = queue.splice(0, LARGEST_BATCH);
      await runBatch(services, batch, false).catch(() => {
        for (const each of batch) runBatch(services, [each], true).catch(each.reject);
      });
    }
    queues.delete(db);
  }

  return (services, input) =>
    new Promise((resolve, reject) => {
      const queue = queues.get(services.db);
      const waiting = { services, input, resolve, reject };
      if (queue) return void queue.push(waiting);
      const newQueue = [waiting];
      queues.set(services.db, newQueue);
      void drainQueue(services.db, newQueue);
    });
}
