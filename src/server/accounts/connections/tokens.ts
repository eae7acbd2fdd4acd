// A shop's access token belongs to the app. Tallyhouse stores the token that the app gives it, encrypted, and
// never refreshes a token itself.

import { z } from "zod";
import { MINUTE_MS } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import type { Install } from "@/server/platform/generated/client";
import { seal, unsealWithAny } from "@/server/platform/keys";
import { postToConfiguredUrl } from "@/server/platform/outbound-http";
import { signedHeaders } from "@/server/platform/signed-headers";
import { ShopifyFault } from "@/shopify/errors";

export const tokenFields = {
  accessToken: z.string().regex(/^[!-~]{1,1000}$/, "A token is up to 1,000 characters without spaces."),
  accessTokenExpiresAt: z.iso
    .datetime({ offset: true, error: "Give a time such as 2026-03-08T12:00:00Z." })
    .nullish(),
};

const tokenResponse = z.object(tokenFields);

export function sealedToken(
  { keys }: Services,
  { accessToken, accessTokenExpiresAt }: z.infer<typeof tokenResponse>,
) {
  return {
    token: seal(keys.tokens[0], accessToken),
    tokenExpiresAt: accessTokenExpiresAt ? new Date(accessTokenExpiresAt) : null,
  };
}

/**
 * Returns the stored access token, or null if it is missing, cannot be decrypted or expires within a minute.
 */
export function usableToken(
  { keys, clock }: Services,
  { token, tokenExpiresAt }: Pick<Install, "token" | "tokenExpiresAt">,
): string | null {
  if (!token || (tokenExpiresAt && tokenExpiresAt.getTime() - clock.now().getTime() < MINUTE_MS)) return null;
  return unsealWithAny(keys.tokens, token)?.toString() ?? null;
}

/** Requests a shop's access token from the app's token URL, stores the token and returns it. */
export async function askAppForToken(
  services: Services,
  { id: merchantId, domain }: { id: string; domain: string },
): Promise<string> {
  const {
    shopify: { tokenUrl, signingSecret, timeoutMs },
    clock,
    db,
  } = services;
  if (!tokenUrl) throw new ShopifyFault("no_token", "There is no unexpired token, and no token URL is set.");
  const body = JSON.stringify({ shop: domain });
  const askedAt = clock.now();

  const response = await postToConfiguredUrl(services.config, {
    url: tokenUrl,
    headers: signedHeaders(signingSecret, body, askedAt),
    body,
    timeoutMs,
  });
  if ("problem" in response) throw new ShopifyFault("no_token", `The app's token URL ${response.problem}.`);
  if (response.status !== 200)
    throw new ShopifyFault("no_token", `The app's token URL answered with status ${response.status}.`);
  const { data: answer } = tokenResponse.safeParse(
    await new Response(response.text).json().catch(() => null),
  );
  if (!answer) throw new ShopifyFault("no_token", "The app's token URL answered without an accessToken.");

  await db.install.updateMany({
    where: { merchantId, state: { not: "uninstalled" } },
    data: { ...sealedToken(services, answer), confirmedAt: askedAt },
  });
  return answer.accessToken;
}
