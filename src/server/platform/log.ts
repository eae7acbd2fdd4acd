import { AsyncLocalStorage } from "node:async_hooks";
import pino from "pino";
import { LOG_LEVELS } from "./config";

// The store of request ids is global, because Next.js bundles its own copy of this module and both copies
// must share one store.
const shared = globalThis as { tallyhouseRequestIds?: AsyncLocalStorage<string | undefined> };
shared.tallyhouseRequestIds ??= new AsyncLocalStorage();
const requestIds = shared.tallyhouseRequestIds;

export const currentRequestId = (): string | undefined => requestIds.getStore();

/**
 * Runs `work` under a request id. Every line that the work logs, and every job that it queues, carries the
 * id.
 */
export const withRequestId = <T>(id: string | undefined, work: () => T): T => requestIds.run(id, work);

export const log = pino({
  level: LOG_LEVELS.find((level) => level === process.env.TALLYHOUSE_LOG_LEVEL) ?? "info",
  base: { pid: process.pid },
  mixin: (facts) => ("requestId" in facts ? {} : { requestId: currentRequestId() }),
  // Log only these fields, because a driver's error can carry its whole connection, including the password.
  serializers: {
    err: (error: Error) => ({ type: error?.name, message: error?.message, stack: error?.stack }),
  },
});
