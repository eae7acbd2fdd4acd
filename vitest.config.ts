import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The longest file is one of the smallest, and would else start last and leave a core idle. */
class SimulationFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSimulation = ({ moduleId }: TestSpecification) => Number(moduleId.endsWith("simulate.test.ts"));
    return (await super.sort(files)).sort((a, b) => isSimulation(b) - isSimulation(a));
  }
}

export default defineConfig({
  resolve: { alias: { "@": fileURLToPath(new URL("src", import.meta.url)) } },
  test: {
    // Far from UTC, so that any use of local time shows.
    env: { TZ: "Pacific/Chatham", TALLYHOUSE_LOG_LEVEL: "silent" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    sequence: { sequencer: SimulationFirst },
    // Each test has its own database, and loading the server anew for every file costs a fifth of the run.
    isolate: false,
    projects: [
      { extends: true, test: { name: "domain", include: ["src/domain/**/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "server",
          include: ["src/{server,demo,cli,shopify,sandbox}/**/*.test.ts"],
          globalSetup: "src/testing/database-setup.ts",
        },
      },
    ],
  },
});
