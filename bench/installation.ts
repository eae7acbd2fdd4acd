import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { directCourier, openSandbox } from "@/demo/sandbox";
import { addDays } from "@/domain/time";
import type { Sandbox } from "@/sandbox/server";
import { JOBS } from "@/server/api/jobs";
import { appRouter } from "@/server/api/root";
import { openServices } from "@/server/api/services";
import { handleAppApiRequest } from "@/server/api/v1/serve";
import { syncMerchant } from "@/server/channels/sync/sync-merchant";
import { DEMO_PLANS } from "@/server/office/sandbox/made-up-plans";
import { playInstall, playShop } from "@/server/office/sandbox/play";
import { inviteStaff } from "@/server/office/staff/invite-staff";
import { staffOfSession, startSession } from "@/server/office/staff/sessions";
import { ManualClock } from "@/server/platform/clock";
import { readConfig } from "@/server/platform/config";
import { closeConnections } from "@/server/platform/connections";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import { freePort } from "@/server/platform/free-port";
import { packagePath } from "@/server/platform/package-files";
import { runDueJobs } from "@/server/platform/worker";
import type { ScratchServer } from "@/testing/scratch-server";

export const TEMPLATE = "template.myshopify.com";
const ORDERS_EACH = 100;

export interface Installation {
  ctx: Context;
  databaseUrl: string;
  sandbox: Sandbox;
  api: ReturnType<typeof appRouter.createCaller>;
  staffId: string;
  authorization: string;
  /** The merchant that all others are copies of. */
  merchantId: string;
  /** A process of the production build, on this database. */
  start(command: "web" | "worker"): Promise<{ url: string; pid: number | undefined }>;
}

/** One merchant's past, lived through the real services: a plan, orders of 40 customers in the first `orderDays`, and usage. */
async function livePast(
  ctx: Context,
  clock: ManualClock,
  { api, authorization, sandbox }: Pick<Installation, "api" | "authorization" | "sandbox">,
  { days, orderDays }: Past,
): Promise<string> {
  const app = (path: string, body: object) =>
    handleAppApiRequest(ctx, {
      method: "POST",
      path: `/api/v1/${path}`,
      authorization,
      body: Readable.from([Buffer.from(JSON.stringify(body))]),
    });
  const start = clock.now();
  const terms = { ...DEMO_PLANS.growth.terms, trialDays: 0 };
  await api.plans.create({ name: "Growth", description: "", terms });
  const merchantId = await playInstall(ctx, TEMPLATE);
  await app(`merchants/${TEMPLATE}/subscription`, { plan: "Growth" });
  const shop = await playShop(ctx, TEMPLATE, { action: "approve" });
  await sandbox.tick();
  await runDueJobs(ctx, JOBS);
  clock.set(addDays(start, days));
  await syncMerchant(ctx, merchantId);
  const orders = Array.from({ length: orderDays && ORDERS_EACH }, (_, number) => ({
    id: `${shop.id}${number}`,
    name: `#${1001 + number}`,
    customer: { id: String(number % 40), email: `${number % 40}@shopper.example` },
    placedAt: addDays(start, (orderDays * (number + 1)) / (ORDERS_EACH + 1)),
    currency: "USD",
    subtotal: `${20 + number}.50`,
    status: "paid",
    referred: number % 4 > 0,
  }));
  await app(`merchants/${TEMPLATE}/orders`, { orders });
  await app(`merchants/${TEMPLATE}/gate`, { key: "first", meter: "generations" });
  return merchantId;
}

interface Past {
  days: number;
  orderDays: number;
}

/** It is a demo installation, which can reach nothing but its sandbox. */
export async function withInstallation<T>(
  server: ScratchServer,
  past: Past,
  use: (installation: Installation) => Promise<T>,
): Promise<T> {
  const databaseUrl = await server.newDatabase();
  const dataDir = mkdtempSync(join(tmpdir(), "tallyhouse-bench-"));
  const clock = new ManualClock(addDays(new Date(), -past.days));
  const opened = await openServices(readConfig({ TALLYHOUSE_DATA_DIR: dataDir }), databaseUrl, clock);
  const { sandbox, services } = await openSandbox(opened, directCourier(opened));
  const children: ChildProcess[] = [];

  async function start(command: string) {
    const port = String(await freePort());
    const env = {
      PATH: process.env.PATH,
      NODE_ENV: "production",
      PORT: port,
      DATABASE_URL: databaseUrl,
      TALLYHOUSE_LOG_LEVEL: "silent",
      TALLYHOUSE_API_RATE_LIMIT: "999999999",
    } as const;
    const child = fork(packagePath("bin/tallyhouse.mjs"), [command], {
      env,
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    children.push(child);
    await once(child, "message");
    return { url: `http://127.0.0.1:${port}`, pid: child.pid };
  }

  try {
    const ctx = { ...services, actor: SYSTEM_ACTOR };
    const { id: staffId } = await inviteStaff(ctx, {
      name: "Bench",
      email: "admin@bench.example",
      role: "admin",
    });
    const api = appRouter.createCaller({
      ...services,
      staff: await staffOfSession(services, await startSession(services, staffId)),
    });
    const authorization = `Bearer ${(await api.settings.createApiKey({ name: "Bench" })).key}`;
    const merchantId = await livePast(ctx, clock, { api, authorization, sandbox }, past);
    await ctx.db.installation.updateMany({
      data: { transactionsThrough: clock.now(), eventsThrough: clock.now() },
    });
    await ctx.db.session.updateMany({ data: { expiresAt: addDays(new Date(), 1) } });
    return await use({ ctx, databaseUrl, sandbox, api, staffId, authorization, merchantId, start });
  } finally {
    await Promise.all(children.map((child) => child.kill() && once(child, "exit")));
    await sandbox.close();
    await closeConnections(services);
    await server.drop(databaseUrl);
    rmSync(dataDir, { recursive: true });
  }
}
