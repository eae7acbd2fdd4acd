import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { closePeriodsJob } from "@/server/books/invoices/close-periods-job";
import { invoiceSweepJob } from "@/server/books/invoices/jobs";
import { startWorker } from "@/server/platform/worker";
import { copyMerchant } from "./copy-merchant";
import { withInstallation } from "./installation";
import { atMost, type Benchmark, secondsFor } from "./measure";

const RANK = `
  CREATE TABLE ranked AS SELECT "merchantId", key, "placedAt", subtotal,
    row_number() OVER (PARTITION BY "merchantId", "customerId" ORDER BY "placedAt", key) AS rank
  FROM "Order" WHERE status <> 'cancelled' AND NOT test`;

export const close: Benchmark = (server, scale) =>
  withInstallation(server, { days: 31, orderDays: 30 }, async (installation) => {
    const { ctx, databaseUrl } = installation;
    const merchants = Math.round(10_000 * scale);
    await copyMerchant(installation, merchants);
    const baseline = await secondsFor(() => ctx.pool.query(RANK));
    const stop = await startWorker(ctx, databaseUrl, [closePeriodsJob]);
    const ours = await secondsFor(async () => {
      while (await ctx.db.merchant.count({ where: { closeDueAt: null } }))
        await invoiceSweepJob.execute(ctx, {}, 1);
      while ((await ctx.pool.query("SELECT FROM graphile_worker._private_jobs LIMIT 1")).rowCount)
        await setTimeout(200);
    }).finally(stop);
    assert.deepEqual(
      [await ctx.db.invoice.count(), await ctx.db.invoiceOrder.count()],
      [merchants, await ctx.db.order.count()],
    );
    return [atMost("close", ours / baseline, 3, `${ours.toFixed(1)} s, and ${baseline.toFixed(1)} s`)];
  });
