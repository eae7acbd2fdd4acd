// The `tallyhouse` command in a checkout: installs and builds what it needs, and keeps its data beside the code.
import { join } from "node:path";
import { buildCommand, buildDashboard } from "./build.mjs";
import { root } from "./run-tool.mjs";

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tallyhouse needs Node.js 20.19 or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

// A `kill -9` of npm reaches nobody below it, and would leave a server that no terminal can stop.
const launcher = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === launcher) return;
  clearInterval(watch);
  process.kill(process.pid, "SIGTERM");
}, 250).unref();

process.env.TALLYHOUSE_DATA_DIR ||= join(root, ".data");
await buildCommand();
const { main } = await import(new URL("../dist/cli.mjs", import.meta.url).href);
// npm moves to the project's folder, and file arguments are meant from where it was typed.
process.chdir(process.env.INIT_CWD ?? ".");
await main({ buildDashboard });
