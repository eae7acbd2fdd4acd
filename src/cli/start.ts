import { setTimeout } from "node:timers/promises";
import { Command } from "commander";
import { writeDemoFile } from "@/demo/demo-file";
import { httpCourier, openSandbox } from "@/demo/sandbox";
import { isDemoSeeded, seedDemo } from "@/demo/seed-demo";
import { Refusal } from "@/domain/errors";
import type { Sandbox } from "@/sandbox/server";
import { JOBS } from "@/server/api/jobs";
import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import { log } from "@/server/platform/log";
import type { Database } from "@/server/platform/postgres";
import { checkPort } from "./check-port";
import type { Checkout } from "./checkout";
import { stopSignal } from "./stop-signal";
import { SupervisedProcess } from "./supervise";
import { withServices } from "./with-services";

interface ModeSetup {
  /** The lines that tell a newcomer how to sign in. */
  welcome: string[];
  sandbox?: Sandbox;
  /** Environment variables for the web server and the worker. */
  settings?: Record<string, string>;
}

const TICK_MS = 500;

async function prepareDemo(given: Services, stopping: AbortSignal): Promise<ModeSetup> {
  if (!(await isDemoSeeded(given))) {
    console.log("Making up a year of demo data…");
    await seedDemo(given, JOBS, stopping);
  }
  const { sandbox, services } = await openSandbox(given, httpCourier(given));
  const { logins } = await writeDemoFile(services);
  const welcome = [
    "This is the demo: its merchants and orders are made up, and a sandbox plays Shopify. Sign in as:",
    "",
    ...logins.map(({ role, email, password }) => `  ${role.padEnd(9)}${email.padEnd(24)}${password}`),
  ];
  const toSandbox = {
    TALLYHOUSE_APP_WEBHOOK_URL: `${sandbox.url}/app/webhooks`,
    TALLYHOUSE_SIGNING_SECRET: services.shopify.signingSecret,
  };
  return {
    welcome,
    sandbox,
    settings: { TALLYHOUSE_SANDBOX_URL: sandbox.url, ...(!given.config.appWebhook && toSandbox) },
  };
}

async function prepareLive({ db }: Services): Promise<ModeSetup> {
  const hasAdmin = await db.staff.count({ where: { role: "admin", active: true } });
  return {
    welcome: hasAdmin
      ? []
      : ["Nobody can sign in yet. Make the first admin with: tallyhouse user add EMAIL --role admin"],
  };
}

async function run(services: Services, database: Database, stopping: AbortSignal): Promise<void> {
  const { config } = services;
  const {
    welcome,
    sandbox,
    settings: modeSettings,
  } = await (config.mode === "demo" ? prepareDemo(services, stopping) : prepareLive(services));
  const settings = { DATABASE_URL: database.url, TALLYHOUSE_SANDBOX_URL: undefined, ...modeSettings };
  const children = (["worker", "web"] as const).map(
    (command) => new SupervisedProcess(command, settings, stopping),
  );
  try {
    // The web server starts last, so that a passing health check means that everything is ready.
    for (const child of children) await child.start();
    console.log(
      ["", `Tallyhouse is running at ${config.url}`, ...welcome, "", "Ctrl-C stops it."].join("\n"),
    );
    while (database.isRunning()) {
      await sandbox
        ?.tick()
        .catch((err: unknown) => log.warn({ err }, "The sandbox could not send its webhooks"));
      await setTimeout(TICK_MS, undefined, { signal: stopping });
    }
    throw new Refusal(
      "conflict",
      `The embedded database has stopped. See postgres.log in ${config.dataDir}.`,
    );
  } finally {
    await Promise.all(children.map((child) => child.stop()));
    await sandbox?.close();
  }
}

export function startCommand(checkout: Checkout): Command {
  return new Command("start")
    .description("run the database, the web server and the job worker")
    .action(async () => {
      const config = readConfig();
      await checkPort(config);
      await checkout.buildDashboard?.();
      const { signal } = stopSignal();
      await withServices(config, "owner", (services, database) => run(services, database, signal)).catch(
        (error: unknown) => {
          if (!signal.aborted) throw error;
        },
      );
    });
}
