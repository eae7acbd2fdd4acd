import { defineConfig } from "@playwright/test";
import { findChromium } from "./e2e/support/chromium";

export default defineConfig({
  testDir: "e2e",
  forbidOnly: true,
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: {
    viewport: { width: 1440, height: 900 },
    // Far from UTC, so that any use of local time shows.
    timezoneId: "Pacific/Chatham",
    actionTimeout: 30_000,
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: await findChromium(),
      args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"],
    },
  },
  projects: [
    // One worker, since each would make a demo of its own.
    {
      name: "dashboard",
      workers: 1,
      testIgnore: ["accessibility.spec.ts", "launcher.spec.ts", "processes.spec.ts", "package.spec.ts"],
    },
    { name: "launcher", workers: 1, testMatch: ["launcher.spec.ts", "processes.spec.ts"], timeout: 400_000 },
    // It starts when the launcher's tests have ended, on the demo that they made.
    { name: "accessibility", workers: 1, testMatch: "accessibility.spec.ts" },
    { name: "package", testMatch: "package.spec.ts", timeout: 900_000 },
  ],
});
