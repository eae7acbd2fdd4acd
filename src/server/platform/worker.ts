import { EventEmitter } from "node:events";
import { setTimeout } from "node:timers/promises";
import { Logger, parseCronItems, run, runOnce, type TaskList, type WorkerEvents } from "graphile-worker";
import type pg from "pg";
import type { Services } from "./context";
import { connectOutsidePool } from "./db";
import { log, withRequestId } from "./log";
import type { RunnableJob } from "./queue";

const RESCUE_EVERY_MS = 5000;
const RESTART_AFTER_MS = 1000;

export const queueLogger = new Logger(() => (_level, message) => log.debug(message));

function taskList(services: Services, tasks: readonly RunnableJob[]): TaskList {
  const list: TaskList = {};
  for (const task of tasks)
    list[task.name] = (payload, { job }) =>
      withRequestId((payload as { requestId?: string }).requestId ?? `job-${job.id}`, () =>
        task.execute(services, payload, job.attempts),
      );
  return list;
}

/**
 * Unlocks the jobs of dead workers, which the queue would otherwise leave locked for four hours. Each worker
 * holds an advisory lock under its own name, and PostgreSQL releases that lock when the worker dies. A worker
 * whose lock is free is therefore dead.
 */
async function rescueAbandonedJobs(client: pg.Client, workerName: string): Promise<void> {
  await client.query("SELECT pg_advisory_lock_shared(hashtextextended($1, 0))", [workerName]);
  await client.query(
    `WITH holders AS MATERIALIZED (
       SELECT DISTINCT locked_by FROM graphile_worker.jobs WHERE locked_at < now() - interval '5 seconds' AND locked_by <> $1
     )
     SELECT graphile_worker.force_unlock_workers(array_agg(locked_by)) FROM holders
     WHERE pg_try_advisory_xact_lock(hashtextextended(locked_by, 0))`,
    [workerName],
  );
}

function keepRescuing(databaseUrl: string, workerName: string): () => Promise<void> {
  let client: pg.Client | undefined;
  const rescue = async () => {
    try {
      client ??= await connectOutsidePool(databaseUrl);
      await rescueAbandonedJobs(client, workerName);
    } catch (err) {
      log.warn({ err }, "Could not look for abandoned jobs");
      await client?.end();
      client = undefined;
    }
  };
  let latest = rescue();
  const timer = setInterval(() => {
    latest = latest.then(rescue);
  }, RESCUE_EVERY_MS);
  return async () => {
    clearInterval(timer);
    await latest;
    await client?.end();
  };
}

async function runQueue(
  services: Services,
  databaseUrl: string,
  tasks: readonly RunnableJob[],
): Promise<{ ended: Promise<void>; stop(): Promise<void> }> {
  const events: WorkerEvents = new EventEmitter();
  const workerName = new Promise<string>((resolve) =>
    events.once("pool:create", ({ workerPool }) => resolve(workerPool.id)),
  );
  const runner = await run({
    pgPool: services.pool,
    events,
    logger: queueLogger,
    concurrency: 4,
    // Turn batching on. Without it, a failure to record a job's end is an unhandled rejection that kills the
    // process.
    preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
    noHandleSignals: true,
    taskList: taskList(services, tasks),
    parsedCronItems: parseCronItems(
      tasks.flatMap(({ name, schedule }) => (schedule ? { task: name, match: schedule } : [])),
    ),
  });
  const stopRescuing = keepRescuing(databaseUrl, await workerName);
  // The runner throws if it has already stopped.
  const stop = () => runner.stop().catch(() => {});
  return { stop, ended: runner.promise.catch(() => {}).then(stopRescuing) };
}

/**
 * Starts running jobs, and returns a function that stops the worker and waits for the jobs under way. The
 * queue stops by itself if the database connection is lost just as a job ends, so this function restarts it.
 */
export async function startWorker(
  services: Services,
  databaseUrl: string,
  tasks: readonly RunnableJob[],
): Promise<() => Promise<void>> {
  let queue = await runQueue(services, databaseUrl, tasks);
  let isStopping = false;
  async function keepRunning(): Promise<void> {
    for (await queue.ended; !isStopping; await queue.ended) {
      log.warn("The job queue has stopped, and is being started again");
      await setTimeout(RESTART_AFTER_MS);
      queue = await runQueue(services, databaseUrl, tasks).catch(() => queue);
      if (isStopping) await queue.stop();
    }
  }
  const running = keepRunning();
  return async () => {
    isStopping = true;
    await Promise.all([queue.stop(), running]);
  };
}

/**
 * Runs every job that is due, then returns. Throws the first failure, because no worker is there to retry the
 * job.
 */
export async function runDueJobs(services: Services, tasks: readonly RunnableJob[]): Promise<void> {
  const events: WorkerEvents = new EventEmitter();
  const failures: unknown[] = [];
  events.on("job:error", ({ error }) => failures.push(error));
  await runOnce({
    pgPool: services.pool,
    events,
    logger: queueLogger,
    noHandleSignals: true,
    taskList: taskList(services, tasks),
  });
  if (failures.length > 0) throw failures[0];
}
