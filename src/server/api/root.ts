import { exchangeRatesRouter } from "@/server/exchange-rates/router";
import { historyRouter } from "@/server/history/router";
import { homeRouter } from "@/server/home/router";
import { importsRouter } from "@/server/imports/router";
import { invoicesRouter } from "@/server/invoices/router";
import { merchantsRouter } from "@/server/merchants/router";
import { ordersRouter } from "@/server/orders/router";
import { plansRouter } from "@/server/plans/router";
import { router } from "@/server/platform/trpc";
import { searchRouter } from "@/server/search/router";
import { staffRouter } from "@/server/staff/router";

export const appRouter = router({
  exchangeRates: exchangeRatesRouter,
  history: historyRouter,
  home: homeRouter,
  imports: importsRouter,
  invoices: invoicesRouter,
  merchants: merchantsRouter,
  orders: ordersRouter,
  plans: plansRouter,
  search: searchRouter,
  staff: staffRouter,
});

export type AppRouter = typeof appRouter;
