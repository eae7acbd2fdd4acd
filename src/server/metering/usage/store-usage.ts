import type pg from "pg";
import { pipelinedTransaction } from "@/server/platform/db";
import type { UsageEvent } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { usageLockSql } from "./counters";

export type NewUsageEvent = Pick<UsageEvent, "merchantId" | "key" | "meter" | "quantity" | "occurredAt">;
type KeyHolder = Omit<NewUsageEvent, "occurredAt">;

const idOf = ({ merchantId, key }: KeyHolder): string => `${merchantId} ${key}`;

/**
 * Builds one statement that stores and counts the events whose key is unused or released. The statement
 * returns the stored events that already hold the other keys.
 */
function insertEventsSql(events: readonly NewUsageEvent[], now: Date): Prisma.Sql {
  const column = (of: (event: NewUsageEvent) => unknown) => JSON.stringify(events.map(of));
  return Prisma.sql`
    WITH sent AS (
      SELECT "merchantId"::uuid, key, meter, quantity::int, to_timestamp(0) + at::bigint * interval '1 ms' AS "occurredAt"
      FROM ROWS FROM (
        json_array_elements_text(${column((each) => each.merchantId)}::json), json_array_elements_text(${column((each) => each.key)}::json),
        json_array_elements_text(${column((each) => each.meter)}::json), json_array_elements_text(${column((each) => each.quantity)}::json),
        json_array_elements_text(${column((each) => each.occurredAt.getTime())}::json)
      ) AS e("merchantId", key, meter, quantity, at)
    ), stored AS (
      INSERT INTO "UsageEvent" AS u ("merchantId", key, meter, quantity, "occurredAt", "recordedAt") SELECT *, ${now} FROM sent
      ON CONFLICT ("merchantId", key) DO UPDATE SET (meter, quantity, "occurredAt", "recordedAt", status, answer) =
        (excluded.meter, excluded.quantity, excluded."occurredAt", excluded."recordedAt", 'counted', NULL) WHERE u.status = 'released'
      RETURNING "merchantId", key, meter, quantity, "occurredAt"
    ), counted AS (
      UPDATE "UsageCounter" c SET used = used + CASE WHEN first >= c.start AND last < c."end" THEN total ELSE (
        SELECT coalesce(sum(quantity), 0) FROM stored
        WHERE "merchantId" = c."merchantId" AND meter = c.meter AND "occurredAt" >= c.start AND "occurredAt" < c."end"
      ) END
      FROM (SELECT "merchantId", meter, sum(quantity) AS total, min("occurredAt") AS first, max("occurredAt") AS last FROM stored GROUP BY 1, 2) s
      WHERE c."merchantId" = s."merchantId" AND c.meter = s.meter
    )
    SELECT u.* FROM (SELECT "merchantId", key FROM sent EXCEPT SELECT "merchantId", key FROM stored) taken, LATERAL (
      SELECT "merchantId", key, meter, quantity FROM "UsageEvent" WHERE "merchantId" = taken."merchantId" AND key = taken.key OFFSET 0
    ) u WHERE (SELECT count(*) FROM stored) < ${events.length}`;
}

/**
 * Stores usage events, and returns the outcome of each, in order. An event whose key is taken is a duplicate
 * if its meter and quantity are the same, and a conflict otherwise.
 */
export async function storeUsage(
  pool: pg.Pool,
  events: readonly NewUsageEvent[],
  now: Date,
): Promise<("accepted" | "duplicate" | "conflict")[]> {
  const ids = events.map(idOf);
  const holders = new Map<string | undefined, KeyHolder>();
  const firstOfEachKey = events.filter(
    (event, index) => !holders.has(ids[index]) && holders.set(ids[index], event),
  );
  const earlier = await pipelinedTransaction<KeyHolder>(
    pool,
    usageLockSql(firstOfEachKey.map(({ merchantId }) => merchantId)),
    insertEventsSql(firstOfEachKey, now),
  );
  for (const holder of earlier) holders.set(idOf(holder), holder);
  return events.map((event, index) => {
    const holder = holders.get(ids[index]);
    if (holder === event) return "accepted";
    return holder?.meter === event.meter && holder.quantity === event.quantity ? "duplicate" : "conflict";
  });
}
