import { once } from "node:events";

/**
 * Returns a signal that aborts on Ctrl-C, SIGTERM or SIGHUP. A repeat is ignored, because the terminal and
 * npm each deliver the same Ctrl-C.
 */
export function stopSignal(): { signal: AbortSignal; stopped: Promise<unknown> } {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => controller.abort());
  // The parent, `tallyhouse start`, was killed. Exiting at once leaves nothing half done, because jobs and
  // requests run in transactions.
  process.on("disconnect", () => process.exit(1));
  return { signal: controller.signal, stopped: once(controller.signal, "abort") };
}
