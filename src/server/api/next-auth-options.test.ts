import { expect, test } from "vitest";
import { deriveKeys } from "@/server/platform/keys";
import { nextAuthOptions } from "./next-auth-options";

test("behind https the session cookie is secure, bound to its host and hidden from scripts", () => {
  const keys = deriveKeys(Buffer.alloc(32), []);
  const { name, options } = nextAuthOptions({ keys, config: { url: "https://billing.example" } }).cookies
    .sessionToken;
  expect([name.startsWith("__Host-"), options]).toEqual([
    true,
    { httpOnly: true, sameSite: "lax", path: "/", secure: true },
  ]);
});
