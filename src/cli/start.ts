import { setTimeout } from "node:timers/promises";
import { Command } from "commander";
import { Refusal } from "@/domain/errors";
import { TASKS } from "@/server/api/tasks";
import { writeDemoFile } from "@/server/demo/demo-file";
import { isDemoSeeded, seedDemo } from "@/server/demo/seed-demo";
import { readConfig } from "@/server/platform/config";
import type { Services } from "@/server/platform/context";
import type { Database } from "@/server/platform/postgres/embedded";
import { checkPort } from "./check-port";
import type { Checkout } from "./checkout";
import { stopSignal } from "./stop-signal";
import { Supervised } from "./supervise";
import { withServices } from "./with-services";

/** Returns the lines that tell a newcomer how to get in. */
async function prepareDemo(services: Services, stopping: AbortSignal): Promise<string[]> {
  if (!(await isDemoSeeded(services))) {
    console.log("Making up a year of demo data…");
    await seedDemo(services, TASKS, stopping);
  }
  const { logins } = await writeDemoFile(services);
  return [
    "This is the demo: its merchants and orders are made up. Sign in as:",
    "",
    ...logins.map(({ role, email, password }) => `  ${role.padEnd(9)}${email.padEnd(24)}${password}`),
  ];
}

async function prepareLive({ db }: Services): Promise<string[]> {
  const hasAdmin = await db.staff.count({ where: { role: "admin", active: true } });
  return hasAdmin
    ? []
    : ["Nobody can sign in yet. Make the first admin with: tallyhouse user add EMAIL --role admin"];
}

async function run(services: Services, database: Database, stopping: AbortSignal): Promise<void> {
  const { config } = services;
  const welcome = await (config.mode === "demo" ? prepareDemo(services, stopping) : prepareLive(services));
  const children = (["worker", "web"] as const).map(
    (command) => new Supervised(command, database.url, stopping),
  );
  try {
    // The web server comes last, so that a healthy answer from it means that all is ready.
    for (const child of children) await child.start();
    console.log(
      ["", `Tallyhouse is running at ${config.url}`, ...welcome, "", "Ctrl-C stops it."].join("\n"),
    );
    while (database.isRunning()) await setTimeout(1000, undefined, { signal: stopping });
    throw new Refusal(
      "conflict",
      `The embedded database has stopped. See postgres.log in ${config.dataDir}.`,
    );
  } finally {
    await Promise.all(children.map((child) => child.stop()));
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
