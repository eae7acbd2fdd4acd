import { addMonths, isoDay, startOfDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";

export interface MonthFigures {
  month: Date;
  /**
   * The merchants who are past their trial on a plan that charges for something, at the month's end. A Shopify
   * shop counts only under a real subscription, since nothing is billed under a test or under terms recorded by
   * hand. The current month counts them as of now, and leaves out frozen and uninstalled shops.
   */
  payingMerchants: number;
  orders: number;
}

/** Counts the paying merchants and the orders in each of the last twelve months. */
export function calculateMonthlyFigures({ db, clock }: Services): Promise<MonthFigures[]> {
  const now = clock.now();
  const thisMonth = startOfDay(`${isoDay(now).slice(0, 7)}-01`);
  const first = addMonths(thisMonth, -11);
  return db.$queryRaw`
    WITH placed AS (
      SELECT date_trunc('month', "placedAt") AS month, count(*)::int AS orders FROM "Order" WHERE "placedAt" >= ${first} GROUP BY 1
    )
    SELECT month, coalesce(orders, 0) AS orders, (
      SELECT count(*)::int FROM "Merchant" m, least(month + interval '1 month', ${now}) AS moment, LATERAL (
        SELECT * FROM "Agreement" WHERE "merchantId" = m.id AND "effectiveFrom" <= moment ORDER BY "effectiveFrom" DESC, id DESC LIMIT 1
      ) a
      WHERE NOT a.test AND greatest(m.anchors[1], a."trialEndsAt") <= moment AND (a."endsAt" IS NULL OR a."endsAt" > moment)
        AND (m.platform <> 'shopify' OR a."subscriptionId" IS NOT NULL)
        AND ((a.terms->>'baseFee')::numeric > 0 OR (a.terms->'successFee'->>'rate')::numeric > 0
          OR jsonb_path_exists(a.terms, '$.allowances[*].overage.tiers[*].unitPrice ? (@.double() > 0)'))
        AND (m.block IS NULL OR moment < ${now})
    ) AS "payingMerchants"
    FROM generate_series(${first}::timestamptz, ${thisMonth}::timestamptz, '1 month') AS month
    LEFT JOIN placed USING (month) ORDER BY month`;
}

/** Returns the monthly figures that the job stored, or calculates them if none are stored. */
export async function monthlyFigures(services: Services): Promise<MonthFigures[]> {
  const stored = (await services.db.installation.findFirstOrThrow({ select: { monthlyFigures: true } }))
    .monthlyFigures as unknown as MonthFigures[] | null;
  return (
    stored?.map((each) => ({ ...each, month: new Date(each.month) })) ?? calculateMonthlyFigures(services)
  );
}
