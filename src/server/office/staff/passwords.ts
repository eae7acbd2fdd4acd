import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

// OWASP's recommended cost for scrypt: 128 MB and a few hundred milliseconds for each guess. Every hash
// records the cost that it was made with.
const COST = { N: 2 ** 17, r: 8, p: 1 };

function deriveKey(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = { ...cost, maxmem: 256 * cost.N * cost.r };
    scrypt(password.normalize("NFKC"), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await deriveKey(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("base64url"), key.toString("base64url")].join("$");
}

/**
 * Checks a password against a stored hash. The check takes just as long when there is no hash, so that its
 * timing does not reveal which addresses have accounts.
 */
export async function verifyPassword(password: string, stored: string | null | undefined): Promise<boolean> {
  const [, N, r, p, salt, expected] = stored?.split("$") ?? [];
  if (!salt || !expected) {
    await hashPassword(password);
    return false;
  }
  const key = await deriveKey(password, Buffer.from(salt, "base64url"), {
    N: Number(N),
    r: Number(r),
    p: Number(p),
  });
  return timingSafeEqual(key, Buffer.from(expected, "base64url"));
}
