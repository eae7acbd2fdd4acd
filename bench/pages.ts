import { encode } from "next-auth/jwt";
import superjson from "superjson";
import { Random } from "@/demo/random";
import { sessionCookie } from "@/server/api/next-auth-options";
import { closePeriodsJob } from "@/server/books/invoices/close-periods-job";
import { monthlyFiguresJob } from "@/server/office/home/monthly-figures-job";
import { refreshFigures } from "@/server/office/reports/refresh-figures";
import { startSession } from "@/server/office/staff/sessions";
import { copyMerchant, handleOf, idOf } from "./copy-merchant";
import { type Installation, withInstallation } from "./installation";
import { atMost, type Benchmark, call, percentile, secondsFor } from "./measure";

const WARM_UP = 30;
const SAMPLES = 200;
const PAST = { days: 125, orderDays: 125 };

/** The queries that each page makes as it opens, for one of the merchants. */
const PAGES: Record<string, (merchantId: string, handle: string) => Record<string, object | undefined>> = {
  list: () => ({ "merchants.list": {}, "plans.names": undefined }),
  search: (_, handle) => ({ "search.all": { q: handle.slice(2, 8) } }),
  "merchant page": (merchantId) => ({
    "merchants.get": { merchantId },
    "subscriptions.view": { merchantId },
    "subscriptions.moneyAtStake": { merchantId },
    "invoices.recentPeriods": { merchantId },
  }),
  history: (merchantId) => ({ "history.list": { merchantId } }),
  preview: (merchantId) => ({ "invoices.preview": { merchantId } }),
  inbox: () => ({ "home.inbox": undefined, "home.months": undefined }),
  reports: () => ({ "reports.view": { report: "recurring" } }),
};

/** Each merchant has three collected invoices. One in 30 has a draft, and a few are near their cap or end a trial. */
async function fill(installation: Installation, merchants: number): Promise<void> {
  const { ctx, api, merchantId } = installation;
  await closePeriodsJob.execute(ctx, { input: { merchantId } }, 1);
  for (const invoice of await ctx.db.invoice.findMany({ orderBy: { periodIndex: "asc" }, take: 3 })) {
    await api.invoices.approve({ invoices: [await api.invoices.get(invoice)] });
    await api.invoices.collect(invoice);
  }
  await refreshFigures(ctx, 10);
  await copyMerchant(installation, merchants);
  await ctx.pool.query(`
    DELETE FROM "Invoice" WHERE status = 'draft' AND hashtext(id::text) % 30 <> 0;
    UPDATE "Merchant" SET "isNearCap" = true WHERE hashtext(domain) % 100 = 0;
    UPDATE "Merchant" SET "trialEndsAt" = now() + interval '3 days' WHERE hashtext(name) % 100 = 0;
    UPDATE "DayTotal" SET amount = amount * ${merchants}, figures = figures * ${merchants}`);
  await ctx.pool.query('VACUUM ANALYZE "Invoice", "Merchant"');
  await monthlyFiguresJob.execute(ctx, {}, 1);
}

/** Gives a function that opens a page for a merchant picked at random, and says how many milliseconds that took. */
async function browse(
  installation: Installation,
  merchants: number,
): Promise<(page: string) => Promise<number>> {
  const { ctx, staffId, merchantId, start } = installation;
  await fill(installation, merchants);
  const { url } = await start("web");
  const { name, secret } = sessionCookie(ctx);
  const cookie = `${name}=${await encode({ secret, token: { sub: await startSession(ctx, staffId) } })}`;
  const random = new Random(1);
  return async (page) => {
    const copy = random.between(1, merchants - 1);
    const queries = PAGES[page]?.(idOf(merchantId, copy), handleOf(copy)) ?? {};
    const input = JSON.stringify({ ...Object.values(queries).map((each) => superjson.serialize(each)) });
    return (
      1000 *
      (await secondsFor(() =>
        call(`${url}/api/trpc/${Object.keys(queries)}?batch=1&input=${encodeURIComponent(input)}`, {
          cookie,
        }),
      ))
    );
  };
}

export const pages: Benchmark = (server, scale) =>
  withInstallation(server, PAST, (tenth) =>
    withInstallation(server, PAST, async (whole) => {
      const [openSmall, openLarge] = await Promise.all([
        browse(tenth, Math.round(5000 * scale)),
        browse(whole, Math.round(50_000 * scale)),
      ]);
      const results = [];
      for (const page of Object.keys(PAGES)) {
        const times: [number, number][] = [];
        while (times.length < WARM_UP + SAMPLES) times.push([await openLarge(page), await openSmall(page)]);
        const p95 = (side: 0 | 1) =>
          percentile(
            times.slice(WARM_UP).map((each) => each[side]),
            0.95,
          );
        results.push(
          atMost(
            page,
            p95(0) / p95(1),
            1.5,
            `p95 ${p95(0).toFixed(0)} ms, and ${p95(1).toFixed(0)} ms for a tenth`,
          ),
        );
      }
      return results;
    }),
  );
