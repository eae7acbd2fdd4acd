import { buildSchema } from "graphql";
import { connectionTo, PAGED } from "./schema-parts";
import { STORE_BILLING_TYPES } from "./store-billing/schema";

/** The part of Shopify's Admin schema that the sandbox plays. A test proves that it invents nothing. */
export const ADMIN_SCHEMA = buildSchema(`
  schema { query: QueryRoot  mutation: Mutation }

  scalar DateTime
  scalar Decimal
  scalar URL
  enum CurrencyCode { AUD BRL CAD CHF DKK EUR GBP INR JPY KWD NOK NZD SEK SGD USD }
  interface Node { id: ID! }
  type PageInfo { hasNextPage: Boolean!  endCursor: String }
  type MoneyV2 { amount: Decimal!  currencyCode: CurrencyCode! }
  input MoneyInput { amount: Decimal!  currencyCode: CurrencyCode! }
  type UserError { field: [String!]  message: String! }

  type QueryRoot {
    currentAppInstallation: AppInstallation!
    node(id: ID!): Node
    orders(${PAGED}, query: String, sortKey: OrderSortKeys = PROCESSED_AT): OrderConnection!
    order(id: ID!): Order
    refund(id: ID!): Refund
    shop: Shop!
    shopBillingPreferences: ShopBillingPreferences!
  }

  type Shop { id: ID!  name: String!  email: String!  myshopifyDomain: String!  plan: ShopPlan! }
  type ShopPlan { partnerDevelopment: Boolean! }
  type ShopBillingPreferences { currency: CurrencyCode! }
  type App { apiKey: String! }
  type AccessScope { handle: String! }
  type Metafield { id: ID!  value: String! }

  enum OrderSortKeys { ID PROCESSED_AT }
  enum OrderDisplayFinancialStatus { PENDING PARTIALLY_PAID PAID PARTIALLY_REFUNDED REFUNDED }
  type MoneyBag { shopMoney: MoneyV2!  presentmentMoney: MoneyV2! }
  type Customer { id: ID! }
  type Attribute { key: String!  value: String }
  type TaxLine { priceSet: MoneyBag! }
  type ShippingLine { taxLines: [TaxLine!]! }
  type Order {
    id: ID!
    name: String!
    createdAt: DateTime!
    updatedAt: DateTime!
    cancelledAt: DateTime
    displayFinancialStatus: OrderDisplayFinancialStatus
    test: Boolean!
    email: String
    customer: Customer
    taxesIncluded: Boolean!
    subtotalPriceSet: MoneyBag
    totalPriceSet: MoneyBag!
    totalTaxSet: MoneyBag
    shippingLines(${PAGED}): ShippingLineConnection!
    totalOutstandingSet: MoneyBag!
    canMarkAsPaid: Boolean!
    note: String
    discountCodes: [String!]!
    tags: [String!]!
    customAttributes: [Attribute!]!
    refunds: [Refund!]!
  }
  type Refund {
    id: ID!
    totalRefundedSet: MoneyBag!
    refundLineItems(${PAGED}): RefundLineItemConnection!
    refundShippingLines(${PAGED}): RefundShippingLineConnection!
  }
  type RefundLineItem { subtotalSet: MoneyBag!  totalTaxSet: MoneyBag! }
  type RefundShippingLine { id: ID! }
  ${["Order", "ShippingLine", "RefundLineItem", "RefundShippingLine"].map(connectionTo).join("\n")}

  type AppInstallation {
    id: ID!
    app: App!
    accessScopes: [AccessScope!]!
    activeSubscriptions: [AppSubscription!]!
    allSubscriptions(${PAGED}): AppSubscriptionConnection!
    oneTimePurchases(${PAGED}): AppPurchaseOneTimeConnection!
    credits(${PAGED}): AppCreditConnection!
    metafield(namespace: String, key: String!): Metafield
  }

  enum AppSubscriptionStatus { PENDING ACTIVE DECLINED EXPIRED FROZEN CANCELLED }
  enum AppPricingInterval { EVERY_30_DAYS ANNUAL }
  type AppSubscription implements Node {
    id: ID!
    name: String!
    status: AppSubscriptionStatus!
    test: Boolean!
    trialDays: Int!
    createdAt: DateTime!
    currentPeriodEnd: DateTime
    returnUrl: URL!
    lineItems: [AppSubscriptionLineItem!]!
  }
  type AppSubscriptionLineItem { id: ID!  plan: AppPlanV2!  usageRecords(${PAGED}): AppUsageRecordConnection! }
  type AppPlanV2 { pricingDetails: AppPricingDetails! }
  union AppPricingDetails = AppRecurringPricing | AppUsagePricing
  type AppRecurringPricing { price: MoneyV2!  interval: AppPricingInterval!  discount: AppSubscriptionDiscount }
  type AppUsagePricing { cappedAmount: MoneyV2!  balanceUsed: MoneyV2!  terms: String!  interval: AppPricingInterval! }
  type AppSubscriptionDiscount {
    durationLimitInIntervals: Int
    remainingDurationInIntervals: Int
    priceAfterDiscount: MoneyV2!
    value: AppSubscriptionDiscountValue!
  }
  union AppSubscriptionDiscountValue = AppSubscriptionDiscountAmount | AppSubscriptionDiscountPercentage
  type AppSubscriptionDiscountAmount { amount: MoneyV2! }
  type AppSubscriptionDiscountPercentage { percentage: Float! }
  type AppUsageRecord { id: ID!  createdAt: DateTime!  description: String!  idempotencyKey: String  price: MoneyV2! }
  enum AppPurchaseStatus { PENDING ACTIVE DECLINED EXPIRED }
  type AppPurchaseOneTime { id: ID!  createdAt: DateTime!  name: String!  price: MoneyV2!  status: AppPurchaseStatus!  test: Boolean! }
  type AppCredit { id: ID!  description: String! }
  ${["AppSubscription", "AppUsageRecord", "AppPurchaseOneTime", "AppCredit"].map(connectionTo).join("\n")}

  enum AppSubscriptionReplacementBehavior { STANDARD APPLY_IMMEDIATELY APPLY_ON_NEXT_BILLING_CYCLE }
  input AppSubscriptionLineItemInput { plan: AppPlanInput! }
  input AppPlanInput { appRecurringPricingDetails: AppRecurringPricingInput  appUsagePricingDetails: AppUsagePricingInput }
  input AppRecurringPricingInput { price: MoneyInput!  interval: AppPricingInterval  discount: AppSubscriptionDiscountInput }
  input AppUsagePricingInput { cappedAmount: MoneyInput!  terms: String! }
  input AppSubscriptionDiscountInput { durationLimitInIntervals: Int  value: AppSubscriptionDiscountValueInput }
  input AppSubscriptionDiscountValueInput { amount: Decimal  percentage: Float }
  input MetafieldsSetInput { ownerId: ID!  namespace: String  key: String!  type: String  value: String! }

  type Mutation {
    appSubscriptionCreate(
      name: String!
      returnUrl: URL!
      lineItems: [AppSubscriptionLineItemInput!]!
      trialDays: Int
      test: Boolean = false
      replacementBehavior: AppSubscriptionReplacementBehavior = STANDARD
    ): AppSubscriptionCreatePayload
    appSubscriptionCancel(id: ID!, prorate: Boolean = false): AppSubscriptionCancelPayload
    appSubscriptionTrialExtend(id: ID!, days: Int!): AppSubscriptionTrialExtendPayload
    appSubscriptionLineItemUpdate(id: ID!, cappedAmount: MoneyInput!): AppSubscriptionLineItemUpdatePayload
    appUsageRecordCreate(subscriptionLineItemId: ID!, price: MoneyInput!, description: String!, idempotencyKey: String): AppUsageRecordCreatePayload
    appPurchaseOneTimeCreate(name: String!, price: MoneyInput!, returnUrl: URL!, test: Boolean = false): AppPurchaseOneTimeCreatePayload
    metafieldsSet(metafields: [MetafieldsSetInput!]!): MetafieldsSetPayload
    orderMarkAsPaid(input: OrderMarkAsPaidInput!): OrderMarkAsPaidPayload
    orderUpdate(input: OrderInput!): OrderUpdatePayload
  }
  type AppSubscriptionCreatePayload { appSubscription: AppSubscription  confirmationUrl: URL  userErrors: [UserError!]! }
  type AppSubscriptionCancelPayload { appSubscription: AppSubscription  userErrors: [UserError!]! }
  type AppSubscriptionTrialExtendPayload { appSubscription: AppSubscription  userErrors: [AppSubscriptionTrialExtendUserError!]! }
  type AppSubscriptionTrialExtendUserError { field: [String!]  message: String! }
  type AppSubscriptionLineItemUpdatePayload { appSubscription: AppSubscription  confirmationUrl: URL  userErrors: [UserError!]! }
  type AppUsageRecordCreatePayload { appUsageRecord: AppUsageRecord  userErrors: [UserError!]! }
  type AppPurchaseOneTimeCreatePayload { appPurchaseOneTime: AppPurchaseOneTime  confirmationUrl: URL  userErrors: [UserError!]! }
  input OrderMarkAsPaidInput { id: ID! }
  input OrderInput { id: ID!  note: String }
  type OrderMarkAsPaidPayload { order: Order  userErrors: [UserError!]! }
  type OrderUpdatePayload { order: Order  userErrors: [UserError!]! }
  type MetafieldsSetPayload { metafields: [Metafield!]  userErrors: [MetafieldsSetUserError!]! }
  type MetafieldsSetUserError { field: [String!]  message: String! }
  ${STORE_BILLING_TYPES}
`);
