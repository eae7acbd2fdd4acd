import { Refusal } from "@/domain/errors";
import { MINUTE_MS } from "@/domain/time";
import { batched } from "@/server/platform/batched";
import type { Context, Services } from "@/server/platform/context";
import type { ApiKey } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";

/** Looks up an API key that is not revoked. Concurrent lookups share one query. */
export const findApiKey = batched<string, ApiKey | null>(async ({ db }, keys) => {
  const hashes = keys.map(sha256);
  const stored = await db.apiKey.findMany({ where: { hash: { in: [...new Set(hashes)] }, revokedAt: null } });
  return hashes.map((hash) => stored.find((key) => key.hash === hash) ?? null);
});

/** Checks the API key of a call from the app, and returns a context whose actor has the key's name. */
export async function authenticateApp(
  services: Services,
  authorization: string | undefined,
): Promise<Context & { keyId: string }> {
  const key = await findApiKey(services, /^Bearer +(\S+)$/i.exec(authorization ?? "")?.[1] ?? "");
  if (!key) throw new Refusal("unauthenticated", "Send a valid API key as Authorization: Bearer KEY.");
  const now = services.clock.now();
  if (!key.lastUsedAt || now.getTime() - key.lastUsedAt.getTime() > MINUTE_MS)
    await services.db.apiKey.update({ where: { id: key.id }, data: { lastUsedAt: now } });
  return { ...services, keyId: key.id, actor: { source: "app", name: key.name, staffId: null } };
}
