// Making a demo takes a minute, so the test that makes one leaves a copy. Playwright empties the folder at each run.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";

const SPARE = "test-results/spare-demo";
const PROMISED = `${SPARE}.promised`;

/** Has others wait for the demo in `dataDir`, which the work must make and stop. It returns whether it did. */
export async function leavingSpareDemo(dataDir: string, work: () => Promise<boolean>) {
  mkdirSync(dirname(SPARE), { recursive: true });
  writeFileSync(PROMISED, "");
  try {
    if (await work()) execFileSync("cp", ["-a", dataDir, SPARE]);
  } finally {
    rmSync(PROMISED);
  }
}

/** Leaves the folder empty if this run makes no spare. */
export async function copySpareDemo(dataDir: string) {
  while (existsSync(PROMISED)) await setTimeout(200);
  if (existsSync(SPARE)) execFileSync("cp", ["-a", `${SPARE}/.`, dataDir]);
}
