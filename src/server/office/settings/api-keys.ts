import { audit } from "@/server/platform/audit-log";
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
