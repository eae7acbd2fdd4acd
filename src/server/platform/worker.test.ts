import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { query } from "@/testing/database";
import { createWorld } from "@/testing/world";
import { SYSTEM_ACTOR } from "./context";
import { connectOutsidePool } from "./db";
import { log } from "./log";
import { defineJob } from "./queue";
import { runDueJobs, startWorker } from "./worker";

async function start() {
  const world = await createWorld();
  const done = [];
  const job = defineJob({ name: "note", input: z.string(), run: async (_ctx, text) => void done.push(text) });
  return { world, done, job, ctx: { ...world.services, actor: SYSTEM_ACTOR } };
}

test("a job is queued only if the transaction that caused it commits", async () => {
  const { world, done, job, ctx } = await start();
  await world.db.$transaction((tx) => job.enqueue(tx, ctx, "kept"));
  const failing = world.db.$transaction((tx) =>
    job.enqueue(tx, ctx, "lost").then(() => Promise.reject(new Error("no"))),
  );
  await expect(failing).rejects.toThrow("no");
  await runDueJobs(world.services, [job]);
  expect(done).toEqual(["kept"]);
});

test("a dead worker's job is taken over, and a living worker's is left to it", async () => {
  const { world, done, job, ctx } = await start();
  for (const worker of ["dead", "living"]) await job.enqueue(world.db, ctx, worker);
  await query(
    world.databaseUrl,
    "UPDATE graphile_worker._private_jobs SET locked_at = now() - interval '1 minute', locked_by = payload->>'input'",
  );
  const living = await connectOutsidePool(world.databaseUrl);
  onTestFinished(() => living.end());
  await living.query("SELECT pg_advisory_lock_shared(hashtextextended('living', 0))");

  const stop = await startWorker(world.services, world.databaseUrl, [job]);
  await vi.waitFor(() => expect(done).toContain("dead"), 60_000);
  await stop();
  expect(
    await query(world.databaseUrl, "SELECT locked_by FROM graphile_worker.jobs WHERE locked_by = 'living'"),
  ).toHaveLength(1);
  expect(done).toEqual(["dead"]);
});

test("a queue that a fault of the database has stopped starts again", async () => {
  const { world, done, job, ctx } = await start();
  await query(
    world.databaseUrl,
    `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE EXCEPTION ''lost''; END';
     CREATE TRIGGER refuse BEFORE DELETE ON graphile_worker._private_jobs FOR EACH ROW
     WHEN (OLD.payload->>'input' = 'first' AND OLD.attempts = 1) EXECUTE FUNCTION refuse()`,
  );
  const warn = vi.spyOn(log, "warn");
  onTestFinished(() => warn.mockRestore());
  await job.enqueue(world.db, ctx, "first");
  const stop = await startWorker(world.services, world.databaseUrl, [job]);
  await vi.waitFor(() => expect(warn).toHaveBeenCalledWith(expect.stringContaining("started again")), 60_000);
  await job.enqueue(world.db, ctx, "later");
  await vi.waitFor(() => expect(done).toContain("later"), 60_000);
  await stop();
});
