import { addOnsRouter } from "@/server/add-ons/router";
import { appPricingRouter } from "@/server/app-pricing/router";
import { chargesRouter } from "@/server/charges/router";
import { contractsRouter } from "@/server/contracts/router";
import { creditsRouter } from "@/server/credits/router";
import { deliveriesRouter } from "@/server/deliveries/router";
import { sandboxRouter } from "@/server/demo/router";
import { discountsRouter } from "@/server/discounts/router";
import { exchangeRatesRouter } from "@/server/exchange-rates/router";
import { historyRouter } from "@/server/history/router";
import { homeRouter } from "@/server/home/router";
import { importsRouter } from "@/server/imports/router";
import { invoicesRouter } from "@/server/invoices/router";
import { merchantsRouter } from "@/server/merchants/router";
import { operationsRouter } from "@/server/operations/router";
import { ordersRouter } from "@/server/orders/router";
import { paymentsRouter } from "@/server/payments/router";
import { plansRouter } from "@/server/plans/router";
import { router } from "@/server/platform/trpc";
import { preOrdersRouter } from "@/server/pre-orders/router";
import { privacyRouter } from "@/server/privacy/router";
import { reconciliationRouter } from "@/server/reconciliation/router";
import { refundsRouter } from "@/server/refunds/router";
import { reportsRouter } from "@/server/reports/router";
import { searchRouter } from "@/server/search/router";
import { settingsRouter } from "@/server/settings/router";
import { staffRouter } from "@/server/staff/router";
import { storeBillingRouter } from "@/server/store-billing/router";
import { subscriptionsRouter } from "@/server/subscriptions/router";
import { usageRouter } from "@/server/usage/router";
import { webhooksRouter } from "@/server/webhooks/router";

export const appRouter = router({
  addOns: addOnsRouter,
  appPricing: appPricingRouter,
  charges: chargesRouter,
  contracts: contractsRouter,
  credits: creditsRouter,
  deliveries: deliveriesRouter,
  discounts: discountsRouter,
  exchangeRates: exchangeRatesRouter,
  history: historyRouter,
  home: homeRouter,
  imports: importsRouter,
  invoices: invoicesRouter,
  merchants: merchantsRouter,
  operations: operationsRouter,
  orders: ordersRouter,
  payments: paymentsRouter,
  plans: plansRouter,
  preOrders: preOrdersRouter,
  privacy: privacyRouter,
  reconciliation: reconciliationRouter,
  refunds: refundsRouter,
  reports: reportsRouter,
  sandbox: sandboxRouter,
  search: searchRouter,
  settings: settingsRouter,
  staff: staffRouter,
  storeBilling: storeBillingRouter,
  subscriptions: subscriptionsRouter,
  usage: usageRouter,
  webhooks: webhooksRouter,
});

export type AppRouter = typeof appRouter;
