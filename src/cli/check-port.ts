import { Refusal } from "@/domain/errors";
import type { Config } from "@/server/platform/config";
import { freePort } from "@/server/platform/free-port";
import { waitFor } from "@/server/platform/wait-for";

const CAUSES: Record<string, string> = {
  EADDRINUSE: "is in use. Stop what is using it, or set PORT",
  EACCES: "needs privileges that this user lacks. Set PORT to 1024 or more",
  EADDRNOTAVAIL: "cannot be opened, because TALLYHOUSE_HOST is not an address of this machine",
};

export function portRefusal({ port }: Config, error: NodeJS.ErrnoException): Refusal {
  return new Refusal(
    "conflict",
    `Port ${port} ${CAUSES[error.code ?? ""] ?? `cannot be opened: ${error.message}`}.`,
  );
}

/**
 * Refuses if the port cannot be opened. It retries for two seconds, because a Tallyhouse that was just killed
 * may still be closing its server.
 */
export async function checkPort(config: Config): Promise<void> {
  const tryPort = () => freePort(config.port, config.host);
  if (await waitFor(2000, () => tryPort().catch(() => 0))) return;
  await tryPort().catch((error) => Promise.reject(portRefusal(config, error)));
}
