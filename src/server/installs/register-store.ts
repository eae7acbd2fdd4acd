import { Refusal } from "@/domain/errors";
import { domainProblem } from "@/domain/merchant";
import { PLATFORMS } from "@/domain/platforms";
import { lockMerchant } from "@/server/merchants/get-merchant";
import { changeDetails } from "@/server/merchants/save-merchant";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import type { Registration } from "./register-install";
import { startTrial } from "./register-install";

/** The app's PUT for a store that is not on Shopify. Safe to repeat. */
export async function registerStore(
  tx: Tx,
  ctx: Context,
  { domain, platform, name, email, shopId, accessToken }: Registration,
): Promise<{ id: string }> {
  if (shopId || accessToken) throw new Refusal("invalid", "Only a Shopify shop has a shop id or a token.");
  await lock(tx, `merchant domain ${domain}`);
  const known = await tx.merchant.findUnique({ where: { domain } });
  if (known) {
    if (platform && platform !== known.platform)
      throw new Refusal("conflict", `This store is on ${PLATFORMS[known.platform]}.`, "platform");
    await changeDetails(tx, ctx, await lockMerchant(tx, known.id), { name, email });
    return known;
  }
  const problem = domainProblem(platform ?? "shopify", domain);
  if (problem) throw new Refusal("invalid", `${problem} A store elsewhere needs its platform.`, "domain");
  const { id } = await tx.merchant.create({
    data: { domain, platform, email, name: name ?? domain, createdAt: ctx.clock.now() },
  });
  await record(tx, ctx, { kind: "merchant.added", summary: `Added ${domain}`, merchantId: id });
  await startTrial(tx, ctx, id);
  return { id };
}
