import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packagePath } from "@/server/platform/package-files";
import { backupCommand, restoreCommand } from "./backup";
import type { Checkout } from "./checkout";
import { feesCommand } from "./fees";
import { reconcileCommand } from "./reconcile";
import { rotateSecretCommand } from "./rotate-secret";
import { startCommand } from "./start";
import { userCommand } from "./user";
import { verifyCommand } from "./verify";
import { webCommand } from "./web";
import { workerCommand } from "./worker";

export function createProgram(checkout: Checkout): Command {
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const program = new Command("tallyhouse").description(description).version(version);
  for (const command of [
    startCommand(checkout),
    webCommand(checkout),
    workerCommand(),
    feesCommand(),
    reconcileCommand(),
    verifyCommand(),
    userCommand(),
    backupCommand(),
    restoreCommand(),
    rotateSecretCommand(),
  ])
    program.addCommand(command);
  return program;
}
