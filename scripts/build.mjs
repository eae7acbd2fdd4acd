// Brings a checkout up to date, doing only what is stale. It starts with nothing installed, so it imports nothing.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { root, runNode, runTool } from "./run-tool.mjs";

const GENERATED = "src/server/platform/generated";
const NOT_BUILT_FROM = /\.test\.ts$|^src[\\/]testing|[\\/]generated[\\/]/;
const COMMON_INPUTS = ["package-lock.json", "prisma/schema.prisma", "prisma/models", "scripts/build.mjs"];

/** @param {string} path */
const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : "");

/** @param {string[]} inputs */
function fingerprint(inputs) {
  const hash = createHash("sha256");
  for (const input of inputs) {
    const below = statSync(join(root, input)).isDirectory()
      ? readdirSync(join(root, input), { recursive: true })
      : [""];
    for (const path of below.map((name) => join(input, String(name))).sort()) {
      if (!NOT_BUILT_FROM.test(path) && statSync(join(root, path)).isFile())
        hash.update(`${path}\0${read(path)}\0`);
    }
  }
  return hash.digest("hex");
}

/** @param {number} pid */
function isAlive(pid) {
  if (existsSync("/proc/self")) return existsSync(`/proc/${pid}/exe`);
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Two starts in one checkout take turns, and the second finds the work done.
 * @param {() => boolean} isFresh
 * @param {() => Promise<unknown>} work
 */
async function refresh(isFresh, work) {
  const lock = join(root, "dist/build.lock");
  while (!isFresh()) {
    try {
      mkdirSync(dirname(lock), { recursive: true });
      writeFileSync(lock, String(process.pid), { flag: "wx" });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
      await setTimeout(300);
      if (!isAlive(Number(read("dist/build.lock")))) rmSync(lock, { force: true });
      continue;
    }
    await work();
    rmSync(lock);
    return;
  }
}

/**
 * @param {string} stamp Where the fingerprint of the inputs is kept, beside the output.
 * @param {string[]} inputs
 * @param {() => Promise<unknown>} build
 */
function buildIfStale(stamp, inputs, build) {
  const current = fingerprint([...COMMON_INPUTS, ...inputs]);
  return refresh(
    () => read(stamp) === current,
    async () => {
      rmSync(join(root, stamp), { force: true });
      await build();
      writeFileSync(join(root, stamp), current);
    },
  );
}

function dependenciesMatchLockFile() {
  /** @type {(path: string) => Record<string, { version: string, optional?: boolean, devOptional?: boolean }>} */
  const packagesIn = (path) => JSON.parse(read(path) || "{}").packages ?? {};
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
}

function installDependencies() {
  console.error("Installing dependencies…");
  const npm = process.env.npm_execpath;
  if (!npm) throw new Error("Run this through npm, as in `npm start`.");
  // No install script is needed, and some would download from outside the registry.
  const flags = ["--ignore-scripts", "--include=dev", "--no-global", "--no-dry-run", `--prefix=${root}`];
  return runNode([npm, "ci", ...flags, "--loglevel=error"], { stdout: "stderr" });
}

export async function buildCommand() {
  await refresh(dependenciesMatchLockFile, installDependencies);
  await buildIfStale(`${GENERATED}/.stamp`, [], () =>
    runTool("prisma", ["prisma", "generate", "--no-hints"], { stdout: "stderr" }),
  );
  await buildIfStale("dist/client/.stamp", ["src/client"], () =>
    runTool("typescript", ["tsc", "--project", "src/client"], { stdout: "stderr" }),
  );
  await buildIfStale("dist/.stamp", ["src"], async () => {
    const { build } = await import("esbuild");
    const options = /** @type {const} */ ({
      bundle: true,
      platform: "node",
      format: "esm",
      packages: "external",
    });
    await build({
      ...options,
      absWorkingDir: root,
      entryPoints: ["src/cli/main.ts"],
      outfile: "dist/cli.mjs",
    });
  });
}

export function buildDashboard() {
  const inputs = ["src", "public", "next.config.mjs", "postcss.config.mjs", "tailwind.config.ts"];
  return buildIfStale(".next/.stamp", inputs, () => {
    console.error("Building the dashboard…");
    // Turbopack's build holds symbolic links, which `npm pack` drops.
    return runTool("next", ["next", "build", "--webpack"], {
      stdout: "stderr",
      env: { NODE_ENV: "production" },
    });
  });
}
