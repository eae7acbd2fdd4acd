import type { z } from "zod";
import { type Actor, type Context, type Services, SYSTEM } from "./context";
import type { Tx } from "./db";
import { currentRequestId, log } from "./log";

/** What the worker needs to know of a job, whatever its input. */
export interface Task {
  name: string;
  /** A cron schedule in UTC, for a job that takes no input. */
  schedule?: string;
  execute(services: Services, payload: unknown, attempt: number): Promise<void>;
}

export interface Job<Input> extends Task {
  /** Queues the job inside the transaction that causes it. It runs on behalf of the same person. */
  enqueue(tx: Tx, ctx: Context, input: Input): Promise<void>;
}

interface JobDefinition<Input> {
  name: string;
  input: z.ZodType<Input>;
  schedule?: string;
  /** May run more than once. */
  run(ctx: Context, input: Input): Promise<void>;
  /** For a job that a person waits on: tells them, in place of more retries. */
  giveUp?: { afterAttempts: number; report(ctx: Context, input: Input): Promise<void> };
}

/** For a job whose own work can lead back to whatever queues it. */
export async function enqueueByName(tx: Tx, { actor }: Context, name: string, input: unknown): Promise<void> {
  await tx.$executeRaw`SELECT graphile_worker.add_job(${name}, ${JSON.stringify({ actor, input, requestId: currentRequestId() })}::json)`;
}

export function defineJob<Input>({
  name,
  input: schema,
  schedule,
  run,
  giveUp,
}: JobDefinition<Input>): Job<Input> {
  return {
    name,
    schedule,
    enqueue: (tx, ctx, input) => enqueueByName(tx, ctx, name, input),
    async execute(services, payload, attempt) {
      await services.clock.refresh?.();
      const queued = payload as { actor?: Actor; input?: unknown };
      const ctx = { ...services, actor: queued.actor ?? SYSTEM };
      const input = schema.parse(queued.input);
      // Attempts also run out when the job takes its worker down with it.
      if (giveUp && attempt > giveUp.afterAttempts) return giveUp.report(ctx, input);
      try {
        await run(ctx, input);
      } catch (err) {
        log.error({ err, job: name, attempt }, "A job failed");
        if (attempt !== giveUp?.afterAttempts) throw err;
        await giveUp.report(ctx, input);
      }
    },
  };
}
