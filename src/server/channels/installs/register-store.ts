import { Refusal } from "@/domain/errors";
import { domainProblem } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { changeMerchantDetails, createMerchant, lockMerchant, startTrial } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";
import type { InstallRegistration } from "./register-install";

/** Registers or updates a store that is not on Shopify, for the app's PUT request. It is safe to repeat. */
export async function registerStore(
  tx: Tx,
  ctx: Context,
  { domain, platform, name, email, shopId, accessToken }: InstallRegistration,
): Promise<{ id: string }> {
  if (shopId || accessToken) throw new Refusal("invalid", "Only a Shopify shop has a shop id or a token.");
  await lock(tx, `merchant domain ${domain}`);
  const known = await tx.merchant.findUnique({ where: { domain } });
  if (known) {
    if (platform && platform !== known.platform)
      throw new Refusal("conflict", `This store is on ${PLATFORMS[known.platform]}.`, "platform");
    await changeMerchantDetails(tx, ctx, await lockMerchant(tx, known.id), { name, email });
    return known;
  }
  const problem = domainProblem(platform ?? "shopify", domain);
  if (problem)
    throw new Refusal(
      "invalid",
      `${problem} For a store that is not on Shopify, give its platform.`,
      "domain",
    );
  const { id } = await createMerchant(tx, ctx, { domain, platform, email, name: name ?? domain });
  await audit(tx, ctx, { kind: "merchant.added", summary: `Added ${domain}`, merchantId: id });
  await startTrial(tx, ctx, id);
  return { id };
}
