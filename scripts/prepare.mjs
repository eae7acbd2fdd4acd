// npm runs this before it packs, and when it installs from a git URL. A plain install in a checkout needs no build.
import { realpathSync } from "node:fs";
import { buildCommand, buildDashboard } from "./build.mjs";
import { root } from "./run-tool.mjs";

const { npm_command: command = "", npm_config_local_prefix: project = root } = process.env;

if (!["install", "ci"].includes(command) || realpathSync(project) !== realpathSync(root)) {
  await buildCommand();
  await buildDashboard();
}
