import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect } from "@playwright/test";

export const COMMAND = [process.execPath, resolve("bin/tallyhouse.mjs")];

export const LIVE = {
  SHOPIFY_CLIENT_ID: "made-up",
  SHOPIFY_CLIENT_SECRET: "made-up",
  TALLYHOUSE_SECRET: "made up for a test, and long enough",
};

/** Mode 700, so every run also starts from below a folder that other users cannot enter. */
export const privateFolder = () => mkdtempSync(join(tmpdir(), "tallyhouse-e2e-"));

export const readDemoFile = (dataDir: string) => JSON.parse(readFileSync(join(dataDir, "demo.json"), "utf8"));

/** Runs a command as a terminal would, in a process group of its own, with none of this machine's Tallyhouse settings. */
export function run([program, ...args]: string[], settings = {}, options = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(PORT|DATABASE_URL|INIT_CWD|FORCE_COLOR|(TALLYHOUSE|SHOPIFY|OIDC|npm)_.*)$/.test(name),
  );
  const child = spawn(program, args, {
    env: { ...Object.fromEntries(inherited), ...settings },
    detached: true,
    ...options,
  });
  const running = {
    child,
    stdout: "",
    stderr: "",
    hasEnded: false,
    ended: new Promise((done) => child.once("close", done)).finally(() => {
      running.hasEnded = true;
    }),
    async until(text: string) {
      await expect
        .poll(() => running.hasEnded || running.stdout.includes(text), { timeout: 600_000, intervals: [100] })
        .toBe(true);
      expect(running.stdout, running.stderr).toContain(text);
      return running;
    },
    ready: () => running.until("Tallyhouse is running"),
    /** To the whole group, as Ctrl-C is. */
    async signal(name = "SIGINT") {
      if (!running.hasEnded) process.kill(-child.pid, name);
      return running.ended;
    },
  };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (chunk) => {
      running[stream] += chunk;
    });
  }
  return running;
}

export async function runToEnd(...args: Parameters<typeof run>) {
  const running = run(...args);
  const code = await running.ended;
  return { code, stdout: running.stdout, stderr: running.stderr };
}
