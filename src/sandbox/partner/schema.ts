import { buildSchema } from "graphql";

const edges = (node: string, pageInfo = "PageInfo"): string =>
  `type ${node}Connection { edges: [${node}Edge!]!  pageInfo: ${pageInfo}! }
   type ${node}Edge { cursor: String!  node: ${node}! }`;

const transaction = (name: string): string =>
  `type ${name} implements Transaction {
    id: ID!  createdAt: DateTime!  chargeId: ID  shop: Shop  grossAmount: Money  shopifyFee: Money  netAmount: Money!
  }`;

const charge = (name: string): string =>
  `type ${name} { id: ID!  name: String!  amount: Money!  test: Boolean! }`;

const APP_EVENT = "type: AppEventTypes!  occurredAt: DateTime!  shop: Shop!";

/** The event types, grouped by the GraphQL interface that they implement, with that interface's field. */
const APP_EVENTS: Record<string, [field: string, types: string]> = {
  AppCreditEvent: ["appCredit: AppCredit!", "CREDIT_PENDING CREDIT_APPLIED CREDIT_FAILED"],
  AppUsageRecordEvent: ["charge: AppUsageRecord!", "USAGE_CHARGE_APPLIED"],
  AppPurchaseOneTimeEvent: ["charge: AppPurchaseOneTime!", "ONE_TIME_CHARGE_ACTIVATED"],
  AppSubscriptionEvent: [
    "charge: AppSubscription!",
    "SUBSCRIPTION_CHARGE_ACTIVATED SUBSCRIPTION_CHARGE_CANCELED SUBSCRIPTION_CHARGE_FROZEN SUBSCRIPTION_CHARGE_UNFROZEN",
  ],
  "": ["", "RELATIONSHIP_INSTALLED RELATIONSHIP_UNINSTALLED"],
};

export const APP_EVENT_TYPES = Object.values(APP_EVENTS).flatMap(([, types]) => types.split(" "));

/** Converts an event type to its GraphQL type name, such as CREDIT_PENDING to CreditPending. */
export const typeNameOf = (type: string): string =>
  type.toLowerCase().replace(/(?:^|_)(.)/g, (_all, letter: string) => letter.toUpperCase());

const appEvents = Object.entries(APP_EVENTS).flatMap(([about, [field, types]]) => [
  about && `interface ${about} { ${field} }`,
  ...types
    .split(" ")
    .map(
      (type) =>
        `type ${typeNameOf(type)} implements AppEvent ${about && `& ${about}`} { ${APP_EVENT} ${field} }`,
    ),
]);

/** The names that the `events` query uses for each type of event. */
export const EVENT_TYPES: Record<string, [typeName: string, eventType: string]> = {
  RELATIONSHIP_INSTALLED: ["Relationship", "RELATIONSHIP_INSTALLED"],
  RELATIONSHIP_UNINSTALLED: ["Relationship", "RELATIONSHIP_UNINSTALLED"],
  SUBSCRIPTION_CHARGE_ACTIVATED: ["SubscriptionStatus", "SUBSCRIPTION_CREATED"],
  SUBSCRIPTION_CHARGE_CANCELED: ["SubscriptionStatus", "SUBSCRIPTION_CANCELED"],
  SUBSCRIPTION_CHARGE_FROZEN: ["SubscriptionStatus", "SUBSCRIPTION_FROZEN"],
  SUBSCRIPTION_CHARGE_UNFROZEN: ["SubscriptionStatus", "SUBSCRIPTION_UNFROZEN"],
  CHARGE_RECURRING: ["Charge", "CHARGE_RECURRING"],
  USAGE_CHARGE_APPLIED: ["Charge", "CHARGE_USAGE"],
  ONE_TIME_CHARGE_ACTIVATED: ["Charge", "CHARGE_ONE_TIME"],
  CREDIT_PENDING: ["Credit", "CREDIT_PENDING"],
  CREDIT_APPLIED: ["Credit", "CREDIT_APPLIED"],
  CREDIT_FAILED: ["Credit", "CREDIT_FAILED"],
};

const PARTNER_EVENT = "eventType: EventType!  occurredAt: DateTime!  shop: ShopReference";

/** The part of Shopify's Partner schema that the sandbox plays. A test proves that it invents nothing. */
export const PARTNER_SCHEMA = buildSchema(`
  schema { query: QueryRoot  mutation: MutationRoot }
  scalar DateTime
  scalar Decimal
  scalar Url
  enum Currency { AUD BRL CAD CHF DKK EUR GBP INR JPY KWD NOK NZD SEK SGD USD }
  type Money { amount: Decimal!  currencyCode: Currency! }
  input MoneyInput { amount: Decimal  currencyCode: Currency }
  type UserError { field: [String!]  message: String! }
  type PageInfo { hasNextPage: Boolean! }
  type Shop { id: ID!  myshopifyDomain: Url!  name: String! }

  type QueryRoot {
    app(id: ID!): App
    activeSubscription(appId: ID!, shopId: ID!): ActiveSubscription
    events(first: Int, after: String, filter: EventFilterInput): PartnerEventConnection
    transactions(
      first: Int, after: String, appId: ID, myshopifyDomain: String, createdAtMin: DateTime, createdAtMax: DateTime
    ): TransactionConnection!
  }

  type App {
    id: ID!
    name: String!
    apiKey: String!
    events(
      first: Int, after: String, shopId: ID, types: [AppEventTypes!], occurredAtMin: DateTime, occurredAtMax: DateTime
    ): AppEventConnection!
  }

  interface Transaction { id: ID!  createdAt: DateTime! }
  ${["AppSubscriptionSale", "AppUsageSale", "AppOneTimeSale", "AppSaleAdjustment", "AppSaleCredit"].map(transaction).join("\n")}
  ${edges("Transaction")}

  enum AppEventTypes { ${APP_EVENT_TYPES.join(" ")} }
  interface AppEvent { ${APP_EVENT} }
  ${["AppCredit", "AppUsageRecord", "AppPurchaseOneTime", "AppSubscription"].map(charge).join("\n")}
  ${appEvents.join("\n")}
  ${edges("AppEvent")}

  type ShopReference { id: ID!  myshopifyDomain: Url!  name: String! }
  type HistoricalEventsPageInfo { hasNextPage: Boolean! }
  input EventFilterInput { subjectId: ID  occurredAtMin: DateTime  occurredAtMax: DateTime }
  enum EventType { ${Object.values(EVENT_TYPES)
    .map(([, type]) => type)
    .join(" ")} }
  interface PartnerEvent { ${PARTNER_EVENT} }
  type Relationship implements PartnerEvent { ${PARTNER_EVENT} }
  type SubscriptionStatus implements PartnerEvent { ${PARTNER_EVENT}  plan: Plan }
  type Charge implements PartnerEvent { ${PARTNER_EVENT}  amount: Money!  description: String  usageQuantity: Decimal }
  type Credit implements PartnerEvent { ${PARTNER_EVENT}  money: Money!  description: String }
  type Plan { handle: String }
  ${edges("PartnerEvent", "HistoricalEventsPageInfo")}

  enum AppPricingInterval { EVERY_30_DAYS ANNUAL }
  enum TiersMode { GRADUATED VOLUME }
  type ActiveSubscription {
    billingPeriod: AppPricingInterval!
    items: [SubscriptionItem!]!
    cancelAtEndOfCycle: Boolean!
    trialEndsAt: DateTime
    currentBillingCycle: BillingCycle
    pendingUpdate: PendingUpdate
    legacySubscriptionId: ID
  }
  type BillingCycle { startTime: DateTime!  endTime: DateTime! }
  type PendingUpdate { billingPeriod: AppPricingInterval!  items: [SubscriptionItem!]! }
  type SubscriptionItem { handle: String  description: String  price: Price!  discount: SubscriptionDiscount  usage: Usage }
  interface Price { currency: Currency! }
  type FlatRatePrice implements Price { currency: Currency!  amount: Decimal! }
  type TieredPrice implements Price { currency: Currency!  tiersMode: TiersMode!  tiers: [PriceTier!]! }
  type PriceTier { upTo: Int  amountPerUnit: Decimal!  amount: Decimal! }
  type SubscriptionDiscount { amount: Decimal  percentage: Float  originalDiscountCycles: Int  remainingDiscountCycles: Int }
  type Usage { quantity: Float!  cost: Money! }
  type CancelledSubscription { shop: ShopReference! }
  type AppSubscriptionCancelPayload { appSubscription: CancelledSubscription  userErrors: [UserError!] }

  type MutationRoot {
    appSubscriptionCancel(
      appId: ID!, shopId: ID!, prorate: Boolean!, deferCancellation: Boolean!, skipFinalUsageCharge: Boolean!
    ): AppSubscriptionCancelPayload
    appCreditCreate(appId: ID!, shopId: ID!, amount: MoneyInput!, description: String!, test: Boolean = false): AppCreditCreatePayload
  }
  type AppCreditCreatePayload { appCredit: AppCredit  userErrors: [UserError!] }
`);
