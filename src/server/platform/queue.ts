import type { z } from "zod";
import { type Actor, type Context, type Services, SYSTEM_ACTOR } from "./context";
import type { Tx } from "./db";
import { currentRequestId, log } from "./log";

/** The parts of a job that the worker needs, without the type of the job's input. */
export interface RunnableJob {
  name: string;
  /** A cron schedule in UTC, for a job that takes no input. */
  schedule?: string;
  execute(services: Services, payload: unknown, attempt: number): Promise<void>;
}

/**
 * A job's name and input, without its handler. A lower folder declares one to announce a fact, such as "these
 * drafts are out of date", and a higher folder gives it a handler with `handleJob`.
 */
export interface DeclaredJob<Input> {
  name: string;
  input: z.ZodType<Input>;
  /** Queues the job inside the transaction that causes it. The job runs on behalf of the same actor. */
  enqueue(tx: Tx, ctx: Context, input: Input): Promise<void>;
}

export interface Job<Input> extends DeclaredJob<Input>, RunnableJob {}

interface JobHandler<Input> {
  schedule?: string;
  /** Does the work. It may run more than once for the same input. */
  run(ctx: Context, input: Input): Promise<void>;
  /** Stops retrying after a number of attempts, and calls `report` so that a person learns of the failure. */
  giveUp?: { afterAttempts: number; report(ctx: Context, input: Input): Promise<void> };
}

export function declareJob<Input>(name: string, input: z.ZodType<Input>): DeclaredJob<Input> {
  return {
    name,
    input,
    async enqueue(tx, { actor }, given) {
      const payload = JSON.stringify({ actor, input: given, requestId: currentRequestId() });
      await tx.$executeRaw`SELECT graphile_worker.add_job(${name}, ${payload}::json)`;
    },
  };
}

/** Gives a declared job its handler. The worker runs only the jobs that `api/jobs.ts` lists. */
export function handleJob<Input>(
  declared: DeclaredJob<Input>,
  { schedule, run, giveUp }: JobHandler<Input>,
): Job<Input> {
  return {
    ...declared,
    schedule,
    async execute(services, payload, attempt) {
      await services.clock.refresh?.();
      const queued = payload as { actor?: Actor; input?: unknown };
      const ctx = { ...services, actor: queued.actor ?? SYSTEM_ACTOR };
      const input = declared.input.parse(queued.input);
      // A job that crashes its worker never reaches the catch below, so the limit is checked here too.
      if (giveUp && attempt > giveUp.afterAttempts) return giveUp.report(ctx, input);
      try {
        await run(ctx, input);
      } catch (err) {
        log.error({ err, job: declared.name, attempt }, "A job failed");
        if (attempt !== giveUp?.afterAttempts) throw err;
        await giveUp.report(ctx, input);
      }
    },
  };
}

/** Declares a job and its handler at once, for a job that only its own folder and higher ones queue. */
export function defineJob<Input>({
  name,
  input,
  ...handler
}: Omit<DeclaredJob<Input>, "enqueue"> & JobHandler<Input>): Job<Input> {
  return handleJob(declareJob(name, input), handler);
}
