import { isDeepStrictEqual } from "node:util";
import { agreementAt } from "@/domain/merchants/agreement";
import { merchantStatus } from "@/domain/merchants/merchant";
import { entitlementsOf } from "@/server/accounts/entitlements";
import type { Billing } from "@/server/accounts/merchants";
import { dismissOperations, storeOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { ShopBilling } from "@/shopify/admin/queries";
import { publishPlanOperation } from "./operations";

function parseJsonOrNull(json: string | null): unknown {
  try {
    return JSON.parse(json ?? "");
  } catch {
    return null;
  }
}

/**
 * Stores an operation that updates the app's plan metafield, which theme code reads. Returns null if the
 * metafield is up to date, or if the same update is already under way.
 */
export async function publishPlanIfChanged(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  { installationId, planMetafield }: ShopBilling,
  syncNumber: number,
): Promise<Operation | null> {
  const now = ctx.clock.now();
  const plan = {
    plan: agreementAt(merchant.agreements, now)?.planName ?? null,
    status: merchantStatus(merchant, now),
    ...(await entitlementsOf(tx, merchant, now)),
  };
  const isPublished = isDeepStrictEqual(parseJsonOrNull(planMetafield), plan);
  const input = { installationId, value: JSON.stringify(plan) };

  const unfinished = await tx.operation.findMany({
    where: {
      merchantId: merchant.id,
      kind: publishPlanOperation.name,
      status: { in: ["queued", "sending", "unknown", "failed"] },
    },
  });
  const same = unfinished.find((operation) => !isPublished && isDeepStrictEqual(operation.input, input));
  // An older value must not be retried over a newer one.
  const outdated = unfinished.filter((operation) => operation !== same && operation.status !== "sending");
  await dismissOperations(tx, { id: { in: outdated.map(({ id }) => id) } });
  if (isPublished || same) return null;
  return storeOperation(
    tx,
    ctx,
    { merchantId: merchant.id, key: `publish ${syncNumber}` },
    { kind: publishPlanOperation, input, summary: "Update of the plan metafield" },
  );
}
