import {
  DEFAULT_STORE_SETTINGS,
  type StoreSettings,
  storeSettingsSchema,
} from "@/domain/store-billing/settings";
import { addDays } from "@/domain/time";
import { canMail } from "@/server/accounts/outbox";
import type { Services } from "@/server/platform/context";
import type { StoreBilling } from "@/server/platform/generated/client";

const RATE_DAYS = 90;

export interface StoreView
  extends StoreSettings,
    Pick<StoreBilling, "missingScopes" | "problem" | "syncedAt"> {
  canMail: boolean;
  /** The counts of billing attempts over the last 90 days, without attempts and cycles that are under way. */
  rates: { attempts: number; succeeded: number; failedCycles: number; recovered: number; days: number };
}

export async function viewStore({ db, clock, config }: Services, merchantId: string): Promise<StoreView> {
  const { missingScopes, problem, syncedAt, ...settings } = (await db.storeBilling.findUnique({
    where: { merchantId },
  })) ?? { ...DEFAULT_STORE_SETTINGS, missingScopes: [], problem: null, syncedAt: null };
  const [rates] = await db.$queryRaw<[StoreView["rates"]]>`
    WITH cycles AS (
      SELECT count(*) FILTER (WHERE a.status = 'succeeded') AS succeeded, count(*) FILTER (WHERE a.status = 'failed' AND a.code IS NOT NULL) AS failed,
        bool_or(a.status NOT IN ('succeeded', 'failed') OR coalesce(a.cycle = c."nextCycle", false)) AS "isOpen"
      FROM "BillingAttempt" a JOIN "StoreContract" c ON c.id = a."contractId"
      WHERE c."merchantId" = ${merchantId}::uuid AND a."createdAt" > ${addDays(clock.now(), -RATE_DAYS)}
      GROUP BY c.id, a.cycle
    )
    SELECT coalesce(sum(succeeded + failed), 0)::int AS attempts, coalesce(sum(succeeded), 0)::int AS succeeded,
      count(*) FILTER (WHERE failed > 0 AND (succeeded > 0 OR NOT "isOpen"))::int AS "failedCycles",
      count(*) FILTER (WHERE failed > 0 AND succeeded > 0)::int AS recovered
    FROM cycles`;
  return {
    ...storeSettingsSchema.parse(settings),
    missingScopes,
    problem,
    syncedAt,
    canMail: canMail(config),
    rates: { ...rates, days: RATE_DAYS },
  };
}
