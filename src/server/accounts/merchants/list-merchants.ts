import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { MERCHANT_STATUSES, type MerchantStatus, merchantStatus } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";
import type { Page } from "@/domain/page";
import { storedTerms, type Terms } from "@/domain/plans/terms";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import { type Merchant, Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { bareId } from "@/shopify/ids";

const { sql } = Prisma;

export const merchantQuery = tableQuery(["name", "plan", "orders", "lastOrder", "added"]).extend({
  status: z.enum(MERCHANT_STATUSES).optional(),
  planId: z.uuid().optional(),
  platform: z.enum(keysOf(PLATFORMS)).optional(),
});

type MerchantQuery = z.infer<typeof merchantQuery>;

export interface MerchantRow extends Merchant {
  status: MerchantStatus;
  planName: string | null;
  terms: Terms | null;
}

const SORTS = {
  name: sql`lower(m.name)`,
  plan: sql`a."planName"`,
  orders: sql`m."orderCount"`,
  lastOrder: sql`m."lastOrderAt"`,
  added: sql`m."createdAt"`,
};

/** Returns `merchantStatus` as an SQL expression. A test checks that the two agree. */
function statusAt(now: Date): Prisma.Sql {
  return sql`CASE
    WHEN m.block IS NOT NULL THEN m.block::text
    WHEN m."billingStartsAt" > ${now} THEN 'scheduled'
    WHEN m."trialEndsAt" > ${now} THEN 'trial'
    WHEN m."billingStartsAt" IS NULL THEN 'no_plan'
    WHEN m."billingEndsAt" <= ${now} THEN 'cancelled'
    ELSE 'active' END`;
}

function textMatches(q: string): Prisma.Sql {
  // If the text is the URL of a shop or of its admin, search for the domain or handle in the URL.
  const text = q.replace(/^https?:\/\/(admin\.shopify\.com\/store\/)?([^/]+).*/i, "$2");
  const id = bareId(text);
  const pattern = `%${escapeLike(text)}%`;
  return sql`(m.name ILIKE ${pattern} OR m.domain ILIKE ${pattern} OR m.email ILIKE ${pattern} OR m."shopId" = ${id} OR m.id = ANY(ARRAY(
    SELECT "merchantId" FROM "Subscription" WHERE "shopifyId" = ${`gid://shopify/AppSubscription/${id}`}
    UNION ALL SELECT "merchantId" FROM "Charge"
    WHERE "shopifyId" IN (${`gid://shopify/AppPurchaseOneTime/${id}`}, ${`gid://shopify/AppUsageRecord/${id}`})
  )))`;
}

/**
 * Returns the FROM and WHERE clauses that select the merchants who match a query. Joining the plan costs one
 * look-up for each merchant, so it is joined only if `withPlan` is set.
 */
export function merchantFilterSql(
  { q, status, planId, platform }: MerchantQuery,
  now: Date,
  withPlan = Boolean(planId),
): Prisma.Sql {
  const conditions = [
    sql`true`,
    q && textMatches(q),
    platform && sql`m.platform = ${platform}::"Platform"`,
    status && sql`${statusAt(now)} = ${status}`,
    planId && sql`a."planId" = ${planId}::uuid`,
  ];
  const plan = sql`LEFT JOIN LATERAL (
      SELECT "planId", "planName", terms, "endsAt" FROM "Agreement"
      WHERE "merchantId" = m.id AND "effectiveFrom" <= greatest(${now}, m."billingStartsAt") ORDER BY "effectiveFrom" DESC, id DESC LIMIT 1
    ) a ON a."endsAt" IS NULL OR a."endsAt" > ${now}`;
  return sql`FROM "Merchant" m ${withPlan ? plan : Prisma.empty} WHERE ${Prisma.join(conditions.filter(Boolean), " AND ")}`;
}

export async function findMerchants(
  { db, clock }: Services,
  query: MerchantQuery,
  { skip, take }: PageWindow,
): Promise<MerchantRow[]> {
  const now = clock.now();
  const rows = await db.$queryRaw<(Merchant & { planName: string | null; terms: unknown })[]>`
    SELECT m.*, a."planName", a.terms ${merchantFilterSql(query, now, true)}
    ORDER BY ${SORTS[query.sort]} ${Prisma.raw(sortDirection(query))} NULLS LAST, m.id OFFSET ${skip} LIMIT ${take}`;
  return rows.map((row) => ({
    ...row,
    status: merchantStatus(row, now),
    terms: row.terms ? storedTerms(row.terms) : null,
  }));
}

export function listMerchants(services: Services, query: MerchantQuery): Promise<Page<MerchantRow>> {
  const counted = services.db.$queryRaw<
    [{ total: number }]
  >`SELECT count(*)::int AS total ${merchantFilterSql(query, services.clock.now())}`;
  return toPage(
    findMerchants(services, query, pageWindowOf(query)),
    counted.then(([{ total }]) => total),
  );
}
