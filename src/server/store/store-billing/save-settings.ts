import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { changedValues } from "@/domain/labelled-values";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { CHALLENGE_TIMEOUT_DAYS } from "@/domain/store-billing/dunning";
import {
  DEFAULT_STORE_SETTINGS,
  describeStoreSettings,
  type StoreSettings,
  storeSettingsSchema,
} from "@/domain/store-billing/settings";
import { plural } from "@/domain/text";
import { addDays, HOUR_MS } from "@/domain/time";
import { lockMerchant, merchantIdInput } from "@/server/accounts/merchants";
import { refuseWhileUnsettled } from "@/server/gateway/operations";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { billCycleOperation, makeContractsDue } from "@/server/store/contracts";
import { collectBalanceOperation, makeBalancesDue } from "@/server/store/pre-orders";
import { storeSyncJob } from "./sync-store";

export const storeSettingsChange = storeSettingsSchema.partial().extend(merchantIdInput.shape);

/**
 * Refuses while a charge that Tallyhouse made to a shopper is unfinished. If the app took over the billing at
 * that moment, it could charge the shopper a second time.
 */
async function refuseWhileCharging(tx: Tx, merchantId: string, now: Date): Promise<void> {
  for (const { name } of [billCycleOperation, collectBalanceOperation])
    await refuseWhileUnsettled(tx, merchantId, name, ["queued", "sending", "unknown", "failed"]);
  const recently = { gt: addDays(now, -CHALLENGE_TIMEOUT_DAYS) };
  const attempts = await tx.billingAttempt.count({
    where: {
      contract: { merchantId },
      isOurs: true,
      status: { in: ["creating", "pending", "challenged"] },
      createdAt: recently,
    },
  });
  const collections = await tx.operation.findMany({
    where: { merchantId, kind: collectBalanceOperation.name, createdAt: recently },
    select: { subjectId: true },
  });
  const balances = await tx.orderBalance.count({
    where: { status: "collecting", id: { in: collections.flatMap(({ subjectId }) => subjectId ?? []) } },
  });
  const underWay = attempts + balances;
  if (underWay > 0)
    throw new Refusal(
      "conflict",
      `The outcome of ${plural(underWay, "payment")} is still open at the bank or with the shopper. Try again once it is known.`,
    );
}

/**
 * Saves a merchant's store billing settings. An omitted setting keeps its value. Switching store billing off
 * hands the billing back to the app.
 */
export async function saveStoreSettings(
  ctx: Context,
  { merchantId, ...given }: z.infer<typeof storeSettingsChange>,
): Promise<StoreSettings> {
  return ctx.db.$transaction(async (tx) => {
    const now = ctx.clock.now();
    if (isBilledDirectly(await lockMerchant(tx, merchantId))) throw new Refusal("conflict", NOT_AT_SHOPIFY);
    const known = await tx.storeBilling.findUnique({ where: { merchantId } });
    const before = storeSettingsSchema.parse(known ?? DEFAULT_STORE_SETTINGS);
    const { isOn = before.isOn, retryDays = before.retryDays, lastResort = before.lastResort } = given;
    if (!isOn && given.biller === "tallyhouse" && given.isOn === undefined)
      throw new Refusal("conflict", "Switch store billing on first.", "biller");
    const after = { isOn, retryDays, lastResort, biller: isOn ? (given.biller ?? before.biller) : "app" };
    const change = changedValues(describeStoreSettings(before), describeStoreSettings(after));
    if (!change) return after;
    if (before.biller === "tallyhouse" && after.biller === "app")
      await refuseWhileCharging(tx, merchantId, now);

    const data = {
      ...after,
      billsFrom: known?.biller === after.biller ? known.billsFrom : now,
      dueAt: new Date(now.getTime() + HOUR_MS),
    };
    await tx.storeBilling.upsert({ where: { merchantId }, create: { merchantId, ...data }, update: data });
    await makeContractsDue(tx, merchantId, now);
    await makeBalancesDue(tx, merchantId, now);
    await audit(tx, ctx, {
      kind: "merchant.store_billing",
      summary: "Changed the store billing settings",
      merchantId,
      ...change,
    });
    if (isOn) await storeSyncJob.enqueue(tx, ctx, { merchantId });
    return after;
  });
}
