import { defineConfig } from "@playwright/test";
import { findChromium } from "./e2e/support/chromium";

const LAUNCHER = ["launcher.spec.ts", "processes.spec.ts"];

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
      args: [
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
        // No page needs a GPU, and emulating one takes processor time.
        "--disable-gpu",
        "--disable-software-rasterizer",
      ],
    },
  },
  projects: [
    // First, so that the dashboard's workers can copy the demo that it makes.
    { name: "launcher", testMatch: LAUNCHER, fullyParallel: true, timeout: 400_000 },
    { name: "dashboard", testIgnore: [...LAUNCHER, "package.spec.ts"] },
    { name: "package", testMatch: "package.spec.ts", timeout: 900_000 },
  ],
});
