import { describeMissingRate, MAX_RATE_AGE_DAYS } from "@/domain/exchange-rates";
import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import { formatPeriod } from "@/domain/periods";
import { addDays } from "@/domain/time";
import { recentPeriods } from "@/server/books/invoices";
import type { Services } from "@/server/platform/context";

/**
 * Returns an inbox item for each recent period whose invoice is blocked by a missing exchange rate. A quick
 * query finds the merchants who might be blocked, and the invoice calculation confirms each.
 */
export async function blockedPreviews(services: Services): Promise<InboxItem[]> {
  const candidates = await services.db.$queryRaw<{ id: string; name: string }[]>`
    -- Steps through the index from one day and pair of currencies to the next, however many merchants need each.
    WITH RECURSIVE needed AS (
      SELECT ${addDays(services.clock.now(), -60)}::timestamptz::date AS day, '' AS "from", '' AS "to"
      UNION ALL SELECT next.* FROM needed n, LATERAL (
        SELECT day, "from", "to" FROM "NeededRate" WHERE (day, "from", "to", "merchantId") > (n.day, n."from", n."to", 'ffffffff-ffff-ffff-ffff-ffffffffffff')
        ORDER BY 1, 2, 3 LIMIT 1
      ) next
    )
    SELECT id, name FROM "Merchant" WHERE id = ANY(ARRAY(
      SELECT "merchantId" FROM needed n, LATERAL (
        SELECT "merchantId" FROM "NeededRate" WHERE (day, "from", "to") = (n.day, n."from", n."to") AND NOT EXISTS (
          SELECT FROM "ExchangeRate" r WHERE r."from" = n."from" AND r."to" = n."to" AND r.day BETWEEN n.day - ${MAX_RATE_AGE_DAYS}::int AND n.day
        ) OFFSET 0
      ) blocked
    )) ORDER BY name`;

  const items: InboxItem[] = [];
  for (const { id, name } of candidates) {
    for (const {
      index,
      period,
      missingRates: [missing],
    } of await recentPeriods(services, id, 2)) {
      if (missing)
        items.push({
          kind: "missing_rate",
          ...inboxMerchantFields({ id, name }),
          period: index,
          detail: `${formatPeriod(period)}: ${describeMissingRate(missing)}`,
        });
    }
    if (items.length >= MAX_INBOX_ITEMS_PER_KIND) break;
  }
  return items;
}
