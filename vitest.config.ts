import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@": fileURLToPath(new URL("src", import.meta.url)) } },
  test: {
    // Far from UTC, so that any use of local time shows.
    env: { TZ: "Pacific/Chatham", TALLYHOUSE_LOG_LEVEL: "silent" },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    // Each test has its own database, and loading the server anew for every file costs a fifth of the run.
    isolate: false,
    projects: [
      { extends: true, test: { name: "domain", include: ["src/domain/**/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "server",
          include: ["src/{server,cli,shopify,sandbox}/**/*.test.ts"],
          globalSetup: "src/testing/database-setup.ts",
        },
      },
    ],
  },
});
