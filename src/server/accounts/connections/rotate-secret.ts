import { plural } from "@/domain/text";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import { resealRootKey } from "@/server/platform/installation";
import { seal, unsealWithAny } from "@/server/platform/keys";

/**
 * Encrypts the root key and every access token again with the current secret, after which the previous secret
 * is no longer needed. Returns how many tokens were resealed, and how many could not be decrypted.
 */
export function rotateSecret(ctx: Context): Promise<{ resealed: number; unreadable: number }> {
  const { db, keys, config } = ctx;
  return db.$transaction(async (tx) => {
    await resealRootKey(tx, config);
    const installs = await tx.$queryRaw<
      { merchantId: string; token: Uint8Array }[]
    >`SELECT "merchantId", token FROM "Install" WHERE token IS NOT NULL FOR UPDATE`;
    let resealed = 0;
    for (const { merchantId, token } of installs) {
      const plain = unsealWithAny(keys.tokens, token);
      if (!plain) continue;
      await tx.install.update({ where: { merchantId }, data: { token: seal(keys.tokens[0], plain) } });
      resealed++;
    }
    await audit(tx, ctx, {
      kind: "settings.secret_rotated",
      summary: `Sealed ${plural(resealed, "token")} with the current secret`,
    });
    return { resealed, unreadable: installs.length - resealed };
  }, LONG_TRANSACTION);
}
