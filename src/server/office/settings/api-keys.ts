import { Refusal } from "@/domain/errors";
import { MINUTE_MS } from "@/domain/time";
import { audit } from "@/server/platform/audit-log";
import { batched } from "@/server/platform/batched";
import type { Context, Services } from "@/server/platform/context";
import type { ApiKey } from "@/server/platform/generated/client";
import { randomToken, sha256 } from "@/server/platform/keys";

export type ApiKeyRow = Omit<ApiKey, "hash">;

export function listApiKeys({ db }: Services): Promise<ApiKeyRow[]> {
  return db.apiKey.findMany({
    omit: { hash: true },
    orderBy: [{ revokedAt: { sort: "desc", nulls: "first" } }, { createdAt: "desc" }],
  });
}

/**
 * Creates an API key and returns it. Only its hash is stored, so the key cannot be shown again. A fast hash
 * is enough, because the key is long and random.
 */
export async function createApiKey(ctx: Context, name: string): Promise<{ key: string }> {
  const key = `th_${randomToken(32)}`;
  await ctx.db.$transaction(async (tx) => {
    const { id } = await tx.apiKey.create({
      data: {
        name,
        hash: sha256(key),
        hint: key.slice(-4),
        createdBy: ctx.actor.name,
        createdAt: ctx.clock.now(),
      },
    });
    await audit(tx, ctx, {
      kind: "settings.key_created",
      summary: `Created the API key ${name}`,
      subjectId: id,
    });
  });
  return { key };
}

export async function revokeApiKey(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const revoked = await tx.apiKey.updateManyAndReturn({
      where: { id, revokedAt: null },
      data: { revokedAt: ctx.clock.now() },
    });
    for (const { name } of revoked)
      await audit(tx, ctx, {
        kind: "settings.key_revoked",
        summary: `Revoked the API key ${name}`,
        subjectId: id,
      });
  });
}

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
