import { once } from "node:events";

/** Aborts on Ctrl-C or SIGTERM. A repeat is ignored, since a terminal and npm each deliver the same keystroke. */
export function stopSignal(): { signal: AbortSignal; stopped: Promise<unknown> } {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => controller.abort());
  // `tallyhouse start` has been killed. Jobs and requests are transactions, so nothing is left half done.
  process.on("disconnect", () => process.exit(1));
  return { signal: controller.signal, stopped: once(controller.signal, "abort") };
}
