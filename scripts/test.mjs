// `npm test` runs check, unit and e2e. Naming a stage runs it alone, and passes the other arguments to its runner.

import { buildCommand, buildDashboard } from "./build.mjs";
import { fetchShopifySchema } from "./fetch-shopify-schema.mjs";
import { runNode, runTool } from "./run-tool.mjs";

const [only, ...args] = process.argv.slice(2);

/** @type {Record<string, () => Promise<void>>} */
const stages = {
  async check() {
    await runTool("@biomejs/biome", ["biome", "ci", "--error-on-warnings"]);
    await runNode(["scripts/check-layers.mjs"]);
    await runTool("typescript", ["tsc"]);
    await runTool("knip", ["knip"]);
  },
  async unit() {
    fetchShopifySchema();
    // The build that the next stage needs uses one core, and fills the moments in which these tests wait.
    await Promise.all([runTool("vitest", ["vitest", "run", ...args]), !only && buildDashboard()]);
  },
  async e2e() {
    await buildDashboard();
    await runTool("@playwright/test", [
      "playwright",
      "test",
      "--project=launcher",
      "--project=dashboard",
      ...args,
    ]);
  },
  package: () => runTool("@playwright/test", ["playwright", "test", "--project=package", ...args]),
};

await buildCommand();
for (const name of only ? [only] : ["check", "unit", "e2e"]) {
  const stage = stages[name];
  if (!stage) throw new Error(`There is no stage ${name}. Choose from ${Object.keys(stages).join(", ")}.`);
  console.log(`\n== ${name}`);
  await stage();
}
