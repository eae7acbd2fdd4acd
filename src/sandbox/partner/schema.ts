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

/** By the interface that says what an event is about, with that interface's field. */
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

/** CREDIT_PENDING gives CreditPending. */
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

  type MutationRoot {
    appCreditCreate(appId: ID!, shopId: ID!, amount: MoneyInput!, description: String!, test: Boolean = false): AppCreditCreatePayload
  }
  type AppCreditCreatePayload { appCredit: AppCredit  userErrors: [UserError!] }
`);
