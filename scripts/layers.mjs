// The order of the source folders. A folder imports only from the folders below it.

/**
 * Each folder under `src/`, from the top layer down, with the tables that it alone writes. A folder includes those of
 * its subfolders that are not listed.
 * @type {Record<string, string[]>}
 */
export const LAYERS = {
  testing: [],
  app: [],
  cli: [],
  components: [],
  demo: [],

  "server/api": [],
  "server/api/v1": [],

  "server/office/sandbox": [],
  "server/office/backups": [],
  "server/office/alerts": [],
  "server/office/home": [],
  "server/office/settings": ["ApiKey"],
  "server/office/search": [],
  "server/office/webhooks": [],
  "server/office/privacy": ["PrivacyRequest"],
  "server/office/reductions": ["Reduction"],
  "server/office/operation-review": [],
  "server/office/reconciliation": ["ReconciliationRun", "RunItem", "Finding"],
  "server/office/payouts": ["PayoutImport", "PayoutRow"],
  "server/office/reports": ["Figure", "DayTotal"],
  "server/office/statements": [],
  "server/office/history": ["Note"],
  "server/office/staff": ["Staff", "Session", "Throttle"],

  "server/store/store-billing": ["StoreBilling"],
  "server/store/pre-orders": ["SellingPlan", "OrderBalance"],
  "server/store/contracts": ["StoreContract", "BillingAttempt"],
  "server/store/access": [],

  "server/channels/partner": ["PartnerEvent"],
  "server/channels/installs": [],
  "server/channels/offers": [],
  "server/channels/recorded-terms": [],
  "server/channels/direct": [],
  "server/channels/app-pricing": [],
  "server/channels/billing-api": [],
  "server/channels/sync": [],
  "server/channels/transactions": [],
  "server/channels/shopify-credits": [],
  "server/channels/pricing-contracts": ["UsageReport"],
  "server/channels/subscriptions": ["Subscription"],

  "server/books/refunds": [],
  "server/books/credits": ["CreditNote"],
  "server/books/payments": ["Payment", "PaymentEvent", "Overpayment"],
  "server/books/invoices": ["Invoice", "InvoiceOrder", "OrderExclusion"],
  "server/books/charges": ["Charge", "PartnerTransaction"],
  "server/books/ledger": ["Posting", "PostingLine", "FeeEntry", "UnpostedMerchant", "LedgerIssue"],
  "server/books/billing-channel": [],
  "server/books/documents": [],

  "server/metering/fees": [],
  "server/metering/imports": ["OrderImport", "UploadChunk", "ImportRejection"],
  "server/metering/order-files": [],
  "server/metering/orders": ["Order", "OrderCopy", "OrderRefund", "Referral", "NeededRate"],
  "server/metering/usage": ["UsageEvent", "UsageCounter"],

  "server/gateway/webhook-inbox": ["Webhook"],
  "server/gateway/operations": ["Operation"],
  "server/gateway/clients": ["PartnerSlot"],

  "server/accounts/deliveries": [],
  "server/accounts/entitlements": ["Entitlement"],
  "server/accounts/outbox": ["Delivery"],
  "server/accounts/add-ons": ["AddOn", "Bundle"],
  "server/accounts/discounts": ["DiscountCode"],
  "server/accounts/plans": ["Plan"],
  "server/accounts/exchange-rates": ["ExchangeRate"],
  "server/accounts/connections": ["Install"],
  "server/accounts/merchants": ["Merchant", "Agreement", "Freeze"],

  "server/platform/files": [],
  "server/platform/postgres": [],
  "server/platform": ["Installation", "AuditEntry", "StaleFigures"],

  sandbox: [],
  "shopify/partner": [],
  "shopify/admin": [],
  "shopify/webhooks": [],
  shopify: [],

  "domain/reports": [],
  "domain/ledger": [],
  "domain/store-billing": [],
  "domain/payments": [],
  "domain/credits": [],
  "domain/invoices": [],
  "domain/app-pricing": [],
  "domain/subscriptions": [],
  "domain/orders": [],
  "domain/usage": [],
  "domain/merchants": [],
  "domain/add-ons": [],
  "domain/plans": [],
  domain: [],

  client: [],
};

/** The folders that import nothing else from the project, whatever is below them. */
export const STANDALONE = ["sandbox", "domain", "client"];

/** The only folders that may import the sandbox, so that no billing code can come to depend on it. */
export const SANDBOX_USERS = ["testing", "app", "cli", "demo", "server/office/sandbox"];

/** The folders that rewrite the whole database, and so may write any table: a restore, and the making of the demo. */
export const WRITE_ANY_TABLE = ["server/office/backups", "demo"];

/** The server's folders whose files are imported by name. Every other one is imported through its index.ts. */
export const WITHOUT_INDEX = ["server/api", "server/api/v1", "server/platform"];
