import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { Refusal } from "@/domain/errors";
import { packagePath } from "@/server/platform/package-files";
import type { Checkout } from "./checkout";
import { feesCommand } from "./fees";
import { reconcileCommand } from "./reconcile";
import { rotateSecretCommand } from "./rotate-secret";
import { startCommand } from "./start";
import { userCommand } from "./user";
import { webCommand } from "./web";
import { workerCommand } from "./worker";

export async function main(checkout: Checkout = {}): Promise<never> {
  process.env.TALLYHOUSE_PACKAGE_ROOT = fileURLToPath(new URL("..", import.meta.url));
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const program = new Command("tallyhouse").description(description).version(version);
  for (const command of [
    startCommand(checkout),
    webCommand(checkout),
    workerCommand(),
    feesCommand(),
    reconcileCommand(),
    userCommand(),
    rotateSecretCommand(),
  ]) {
    program.addCommand(command);
  }

  try {
    await program.parseAsync();
  } catch (error) {
    console.error(error instanceof Refusal ? error.message : error);
    process.exitCode = 1;
  }
  // Next keeps timers of its own, so the process is ended once its output has been written.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))),
  );
  return process.exit();
}
