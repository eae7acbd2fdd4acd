import { addOnsRouter } from "@/server/accounts/add-ons";
import { deliveriesRouter } from "@/server/accounts/deliveries";
import { discountsRouter } from "@/server/accounts/discounts";
import { entitlementsRouter } from "@/server/accounts/entitlements";
import { exchangeRatesRouter } from "@/server/accounts/exchange-rates";
import { merchantsRouter } from "@/server/accounts/merchants";
import { plansRouter } from "@/server/accounts/plans";
import { chargesRouter } from "@/server/books/charges";
import { creditsRouter } from "@/server/books/credits";
import { invoicesRouter } from "@/server/books/invoices";
import { paymentsRouter } from "@/server/books/payments";
import { refundsRouter } from "@/server/books/refunds";
import { appPricingRouter } from "@/server/channels/app-pricing";
import { oneTimeChargesRouter } from "@/server/channels/billing-api";
import { subscriptionsRouter } from "@/server/channels/offers";
import { recordedTermsRouter } from "@/server/channels/recorded-terms";
import { importsRouter } from "@/server/metering/imports";
import { ordersRouter } from "@/server/metering/orders";
import { usageRouter } from "@/server/metering/usage";
import { alertsRouter } from "@/server/office/alerts";
import { historyRouter } from "@/server/office/history";
import { homeRouter } from "@/server/office/home";
import { operationsRouter } from "@/server/office/operation-review";
import { privacyRouter } from "@/server/office/privacy";
import { reconciliationRouter } from "@/server/office/reconciliation";
import { reductionsRouter } from "@/server/office/reductions";
import { reportsRouter } from "@/server/office/reports";
import { sandboxRouter } from "@/server/office/sandbox";
import { searchRouter } from "@/server/office/search";
import { settingsRouter } from "@/server/office/settings";
import { staffRouter } from "@/server/office/staff";
import { statementsRouter } from "@/server/office/statements";
import { webhooksRouter } from "@/server/office/webhooks";
import { mergeRouters, router } from "@/server/platform/trpc";
import { contractsRouter } from "@/server/store/contracts";
import { preOrdersRouter } from "@/server/store/pre-orders";
import { storeBillingRouter } from "@/server/store/store-billing";

export const appRouter = router({
  addOns: mergeRouters(addOnsRouter, entitlementsRouter),
  appPricing: appPricingRouter,
  charges: mergeRouters(chargesRouter, oneTimeChargesRouter),
  contracts: contractsRouter,
  credits: creditsRouter,
  deliveries: mergeRouters(deliveriesRouter, alertsRouter),
  discounts: discountsRouter,
  exchangeRates: exchangeRatesRouter,
  history: historyRouter,
  home: homeRouter,
  imports: importsRouter,
  invoices: invoicesRouter,
  merchants: mergeRouters(merchantsRouter, recordedTermsRouter),
  operations: operationsRouter,
  orders: ordersRouter,
  payments: paymentsRouter,
  plans: plansRouter,
  preOrders: preOrdersRouter,
  privacy: privacyRouter,
  reconciliation: reconciliationRouter,
  reductions: reductionsRouter,
  refunds: refundsRouter,
  reports: reportsRouter,
  sandbox: sandboxRouter,
  search: searchRouter,
  settings: settingsRouter,
  staff: staffRouter,
  statements: statementsRouter,
  storeBilling: storeBillingRouter,
  subscriptions: subscriptionsRouter,
  usage: usageRouter,
  webhooks: webhooksRouter,
});

export type AppRouter = typeof appRouter;
