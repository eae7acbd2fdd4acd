import { timingSafeEqual } from "node:crypto";
import { Refusal } from "@/domain/errors";
import type { Services } from "@/server/platform/context";
import { Prisma } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";

type Gauge = [help: string, query: Prisma.Sql];

function gaugesAt(now: Date): Record<string, Gauge> {
  const { sql } = Prisma;
  const due = sql`FROM graphile_worker.jobs WHERE run_at <= now() AND locked_at IS NULL AND attempts < max_attempts`;
  const age = (time: Prisma.Sql) => sql`extract(epoch FROM ${now}::timestamptz - ${time})`;
  return {
    queue_jobs: ["Jobs that are due and not begun", sql`SELECT count(*) ${due}`],
    queue_age_seconds: [
      "How long the oldest of them has waited",
      sql`SELECT coalesce(extract(epoch FROM now() - min(run_at)), 0) ${due}`,
    ],
    worker_age_seconds: [
      "Since a worker last reported, which it does each minute",
      sql`SELECT ${age(sql`"workerSeenAt"`)} FROM "Installation"`,
    ],
    operations_unknown: [
      "Writes to Shopify whose outcome is unknown",
      sql`SELECT count(*) FROM "Operation" WHERE status = 'unknown'`,
    ],
    webhook_lag_seconds: [
      "How long the oldest unprocessed webhook has waited",
      sql`SELECT coalesce(${age(sql`min("receivedAt")`)}, 0) FROM "Webhook" WHERE status = 'pending'`,
    ],
    webhooks_dead: [
      "Webhooks that could not be processed",
      sql`SELECT count(*) FROM "Webhook" WHERE status = 'dead'`,
    ],
    partner_lag_seconds: [
      "How far behind the Partner API's transactions are",
      sql`SELECT ${age(sql`"transactionsThrough"`)} FROM "Installation"`,
    ],
    findings_open: [
      "Open findings of reconciliation",
      sql`SELECT count(*) FROM "Finding" WHERE status = 'open'`,
    ],
  };
}

/**
 * Serves the metrics in Prometheus's text format. Every value comes from the database, so all web processes
 * give the same answer.
 */
export async function serveMetrics(
  { config: { metricsToken }, db, clock }: Services,
  { headers }: Request,
): Promise<Response> {
  const digest = (text: string) => Buffer.from(sha256(text));
  if (
    !metricsToken ||
    !timingSafeEqual(digest(headers.get("authorization") ?? ""), digest(`Bearer ${metricsToken}`))
  )
    throw new Refusal("unauthenticated", "Send TALLYHOUSE_METRICS_TOKEN as Authorization: Bearer TOKEN.");
  const lines = [];
  for (const [name, [help, query]] of Object.entries(gaugesAt(clock.now()))) {
    const [{ value }] = await db.$queryRaw<[{ value: number | null }]>`SELECT (${query})::float8 AS value`;
    lines.push(
      `# HELP tallyhouse_${name} ${help}`,
      `# TYPE tallyhouse_${name} gauge`,
      `tallyhouse_${name} ${value ?? "+Inf"}`,
    );
  }
  return new Response(`${lines.join("\n")}\n`, {
    headers: { "Content-Type": "text/plain; version=0.0.4", "Cache-Control": "no-store" },
  });
}
