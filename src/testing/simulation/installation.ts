// One Tallyhouse with its sandbox, on a clock and a process that the simulation controls.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { directCourier, openSandbox } from "@/demo/sandbox";
import { Refusal } from "@/domain/errors";
import { ROLES } from "@/domain/permissions";
import { JOBS } from "@/server/api/jobs";
import { appRouter } from "@/server/api/root";
import { createServices } from "@/server/api/services";
import { handleAppApiRequest } from "@/server/api/v1/serve";
import { startImport } from "@/server/metering/imports/start-import";
import { ManualClock } from "@/server/platform/clock";
import { readConfig } from "@/server/platform/config";
import { closeConnections, openConnections } from "@/server/platform/connections";
import { ignoreShopifyFault } from "@/shopify/errors";
import { MortalProcess } from "./process";

const CRASH_CHANCE = 0.12;
const TASKS_BY_NAME = new Map(JOBS.map((task) => [task.name, task]));

/** An expected "no" is part of the story. Anything else is a fault. */
export function unlessRefused(error) {
  if (!(error instanceof Refusal || error.cause instanceof Refusal)) throw error;
}

export async function openInstallation(databaseUrl, random, start, trace) {
  const connections = openConnections(databaseUrl, false);
  const mortal = new MortalProcess(connections.pool);
  const clock = new ManualClock(new Date(start));
  const dataDir = mkdtempSync(join(tmpdir(), "tallyhouse-simulation-"));
  const opened = await createServices(connections, readConfig({ TALLYHOUSE_DATA_DIR: dataDir }), clock);
  const { sandbox, services } = await openSandbox(opened, directCourier(opened), 0);
  const { db, pool } = services;
  await db.installation.updateMany({
    data: { transactionsThrough: clock.now(), eventsThrough: clock.now() },
  });
  const callers = {};
  for (const role of ROLES) {
    const staff = await db.staff.create({
      data: { role, name: role, email: `${role}@simulation.example`, createdAt: clock.now() },
    });
    callers[role] = appRouter.createCaller({ ...services, staff });
  }
  const { key } = await callers.admin.settings.createApiKey({ name: "Simulated app" });

  const installation = {
    ...callers,
    services,
    mortal,
    trace: (text) => trace(`${clock.now().toISOString()} ${text}`),
    hasFaults: true,
    now: () => clock.now().getTime(),
    moveTo: (time) => clock.set(new Date(time)),

    /** Whoever asked tries again, with the same key, until the process lives to answer. */
    async insist(label, work) {
      for (;;) {
        const points =
          installation.hasFaults && random.chance(CRASH_CHANCE)
            ? Math.ceil(40 * random.fraction() ** 2)
            : Number.POSITIVE_INFINITY;
        installation.trace(`${label}${Number.isFinite(points) ? `, to die at crash point ${points}` : ""}`);
        const traceRefusal = (error) => {
          unlessRefused(error);
          installation.trace(`${label}: refused. ${error.message}`);
        };
        if (await mortal.survives(points, () => work().catch(traceRefusal))) return;
        // Long enough for what was being sent to count as stalled.
        await db.operation.updateMany({
          where: { status: { in: ["queued", "sending"] } },
          data: { dueAt: clock.now() },
        });
        await installation.run("operations_follow_up");
      }
    },

    async app(method, path, body) {
      const call = {
        method,
        path: `/api/v1/${path}`,
        authorization: `Bearer ${key}`,
        body: [Buffer.from(JSON.stringify(body))],
      };
      const { status, json } = await handleAppApiRequest(services, call);
      if (status === 500) throw new Error(`${method} ${path} failed`);
      return json;
    },

    uploadOrders: (merchantId, text) =>
      startImport(
        { ...services, actor: { source: "staff", name: "finance", staffId: null } },
        { merchantId, fileName: "orders.csv", options: {} },
        Readable.from([Buffer.from(text)]),
      ),

    run: (name) => installation.insist(name, () => TASKS_BY_NAME.get(name).execute(services, {}, 1)),

    /** Delivers webhooks and works through the queue. */
    async settle() {
      await installation.insist("webhooks", () => sandbox.tick());
      await installation.runJobs("");
    },

    /** Runs the queued jobs whose names have a prefix. A job that Shopify fails waits for the next time. */
    async runJobs(prefix) {
      for (let after = 0; ; ) {
        // A sweep queues its merchants, contracts and balances in no order, and a replay needs one.
        const { rows } = await pool.query(
          `SELECT j.id, t.identifier, j.payload FROM graphile_worker._private_jobs j JOIN graphile_worker._private_tasks t ON t.id = j.task_id
           LEFT JOIN "Merchant" m ON m.id::text = j.payload->'input'->>'merchantId'
           LEFT JOIN "StoreContract" c ON c.id::text = j.payload->'input'->>'id'
           LEFT JOIN "OrderBalance" b ON b.id::text = j.payload->'input'->>'id'
           WHERE j.id > $1 AND starts_with(t.identifier, $2) ORDER BY m.domain, c."shopifyId", b."orderId", j.id`,
          [after, prefix],
        );
        if (rows.length === 0) return;
        for (const { id, identifier, payload } of rows) {
          after = Math.max(after, Number(id));
          await installation.insist(identifier, () =>
            ignoreShopifyFault(
              TASKS_BY_NAME.get(identifier)
                .execute(services, payload, 1)
                .then(() => pool.query("DELETE FROM graphile_worker._private_jobs WHERE id = $1", [id])),
            ),
          );
        }
      }
    },

    async close() {
      await sandbox.close();
      await closeConnections(services);
      rmSync(dataDir, { recursive: true });
    },
  };
  return installation;
}
