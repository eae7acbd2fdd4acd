import { buildCommand, buildDashboard } from "./build.mjs";
import { runBundled } from "./run-bundled.mjs";

await buildCommand();
await buildDashboard();
await runBundled("bench/main.ts");
