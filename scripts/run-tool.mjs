import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const QUIET_TOOLS = {
  NEXT_TELEMETRY_DISABLED: "1",
  CHECKPOINT_DISABLE: "1",
  // `prisma generate` never runs the schema engine, but tries to download it unless this names some program.
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
};

/** @typedef {{ stdout?: "inherit" | "stderr", env?: Record<string, string> }} RunOptions */

/**
 * Runs a Node.js script in the project's folder, and ends this process if it fails.
 * @param {string[]} args
 * @param {RunOptions} options
 */
export async function runNode(args, { stdout = "inherit", env = {} } = {}) {
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { ...process.env, ...QUIET_TOOLS, ...env },
    stdio: ["ignore", stdout === "stderr" ? process.stderr : "inherit", "inherit"],
  });
  const stop = () => child.kill();
  process.on("SIGINT", stop).on("SIGTERM", stop).on("exit", stop);
  const [code] = await once(child, "exit");
  process.off("SIGINT", stop).off("SIGTERM", stop).off("exit", stop);
  if (code !== 0) process.exit(code ?? 1);
}

/**
 * Runs the command that an installed package provides.
 * @param {string} packageName
 * @param {string[]} command The command's name, then its arguments.
 * @param {RunOptions} [options]
 */
export function runTool(packageName, [name = "", ...args], options) {
  const folder = join(root, "node_modules", packageName);
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return runNode([join(folder, typeof bin === "string" ? bin : bin[name]), ...args], options);
}
