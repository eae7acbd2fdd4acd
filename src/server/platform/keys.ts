import { createCipheriv, createDecipheriv, createHash, createHmac, hkdfSync, randomBytes } from "node:crypto";

const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export function deriveKey(root: Uint8Array | string, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", root, "tallyhouse", purpose, 32));
}

/**
 * Derives one key for each purpose from the root key. The keys for access tokens are derived from the
 * configured secrets instead, if there are any, so that they can be rotated.
 */
export function deriveKeys(root: Uint8Array, secrets: readonly string[]) {
  const [current = root, ...previous] = secrets;
  return {
    tokens: [deriveKey(current, "tokens"), ...previous.map((secret) => deriveKey(secret, "tokens"))] as const,
    webhooks: deriveKey(root, "webhooks"),
    demo: deriveKey(root, "demo"),
    customers: deriveKey(root, "customers"),
    sessions: deriveKey(root, "sessions"),
    uploads: deriveKey(root, "uploads"),
    secondFactors: deriveKey(root, "second factors"),
  };
}

export type Keys = ReturnType<typeof deriveKeys>;

/** Encrypts with AES-256-GCM. Returns the nonce, the ciphertext and the tag, in that order. */
export function seal(key: Buffer, plain: Uint8Array | string): Buffer<ArrayBuffer> {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  return Buffer.concat([nonce, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Decrypts the output of `seal`. Throws if the key is wrong or the bytes have been changed. */
export function unseal(key: Buffer, sealed: Uint8Array): Buffer {
  const decipher = createDecipheriv("aes-256-gcm", key, sealed.subarray(0, NONCE_BYTES), {
    authTagLength: TAG_BYTES,
  });
  decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
}

/** Decrypts with the first key that works. Returns null if no key does. */
export function unsealWithAny(keys: readonly Buffer[], sealed: Uint8Array): Buffer | null {
  for (const key of keys) {
    try {
      return unseal(key, sealed);
    } catch {
      // The data may have been sealed with one of the other keys.
    }
  }
  return null;
}

/**
 * Returns about 128 bits of a text's HMAC. Equal texts have equal hashes, but a hash reveals nothing without
 * the key.
 */
export function keyedHash(key: Buffer, text: string): string {
  return createHmac("sha256", key).update(text).digest("base64url").slice(0, 22);
}

export function randomToken(bytes = 24): string {
  return randomBytes(bytes).toString("base64url");
}

export function sha256(content: string): string {
  return createHash("sha256").update(content).digest("hex");
}
