import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { JOBS } from "@/server/api/jobs";
import { readConfig } from "@/server/platform/config";
import { startWorker } from "@/server/platform/worker";
import { stopSignal } from "./stop-signal";
import { withServices } from "./with-services";

export function workerCommand(): Command {
  return new Command("worker").description("run only the job worker").action(async () => {
    // Without this flag, V8 lets the heap grow to several times the live data during a long import.
    setFlagsFromString("--heap-growing-percent=30");
    const { stopped } = stopSignal();
    await withServices(readConfig(), "visitor", async (services, { url }) => {
      const stopWorker = await startWorker(services, url, JOBS);
      if (process.send) process.send("ready");
      else console.log("The worker is running.");
      await stopped;
      await stopWorker();
    });
  });
}
