import { Secret, TOTP } from "otpauth";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Staff } from "@/server/platform/generated/client";
import { seal, unseal } from "@/server/platform/keys";

const STEP_MS = 30_000;

const totpOf = (secret: Uint8Array, email: string): TOTP =>
  new TOTP({
    issuer: "Tallyhouse",
    label: email,
    secret: new Secret({ buffer: new Uint8Array(secret).buffer }),
  });

export function newSecondFactor(
  { keys }: Services,
  email: string,
): { sealed: Buffer<ArrayBuffer>; secret: string; uri: string } {
  const { bytes, base32 } = new Secret({ size: 20 });
  return { sealed: seal(keys.secondFactors, bytes), secret: base32, uri: totpOf(bytes, email).toString() };
}

/**
 * Checks a two-step code and marks it as used. A code is valid in its own 30-second step and in the steps
 * before and after, and works only once.
 */
export async function acceptCode(
  tx: Tx,
  { keys, config, clock }: Services,
  { id, email, totpSecret }: Staff,
  code: string,
): Promise<boolean> {
  const token = code.replace(/\s/g, "");
  if (!totpSecret || !/^\d{6}$/.test(token)) return false;
  // Use real time in the demo, because an authenticator app does not follow the demo's clock.
  const timestamp = config.mode === "demo" && clock.refresh ? Date.now() : clock.now().getTime();
  const drift = totpOf(unseal(keys.secondFactors, totpSecret), email).validate({
    token,
    timestamp,
    window: 1,
  });
  if (drift === null) return false;
  const totpStep = Math.floor(timestamp / STEP_MS) + drift;
  const { count } = await tx.staff.updateMany({
    where: { id, totpSecret, OR: [{ totpStep: null }, { totpStep: { lt: totpStep } }] },
    data: { totpStep },
  });
  return count > 0;
}

export async function requiresSecondFactor(db: Tx): Promise<boolean> {
  return (await db.installation.findFirstOrThrow({ select: { requiresSecondFactor: true } }))
    .requiresSecondFactor;
}
