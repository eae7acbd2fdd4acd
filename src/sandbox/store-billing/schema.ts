import { connectionTo, PAGED } from "@/sandbox/schema-parts";

const ERRORS = (type: string): string => `type ${type} { message: String! }`;
const payload = (name: string, field: string, errors: string): string =>
  `type ${name}Payload { ${field}  userErrors: [${errors}!]! }`;
const CONTRACT = "contract: SubscriptionContract";
const ATTEMPT = "SubscriptionBillingAttempt";

export const STORE_BILLING_TYPES = `
  extend type QueryRoot {
    customer(id: ID!): Customer
    orderPaymentStatus(orderId: ID!, paymentReferenceId: String!): OrderPaymentStatus
    sellingPlanGroups(${PAGED}): SellingPlanGroupConnection!
    subscriptionBillingCycle(billingCycleInput: SubscriptionBillingCycleInput!): SubscriptionBillingCycle
    subscriptionBillingCycles(${PAGED}, contractId: ID!, billingCyclesIndexRangeSelector: SubscriptionBillingCyclesIndexRangeSelector): SubscriptionBillingCycleConnection!
    subscriptionContract(id: ID!): SubscriptionContract
    subscriptionContracts(${PAGED}, query: String, sortKey: SubscriptionContractsSortKeys = CREATED_AT): SubscriptionContractConnection!
  }
  extend type Mutation {
    orderCreateMandatePayment(id: ID!, mandateId: ID!, idempotencyKey: String!): OrderCreateMandatePaymentPayload
    sellingPlanGroupCreate(input: SellingPlanGroupInput!, resources: SellingPlanGroupResourceInput): SellingPlanGroupCreatePayload
    subscriptionBillingAttemptCreate(subscriptionContractId: ID!, subscriptionBillingAttemptInput: ${ATTEMPT}Input!): ${ATTEMPT}CreatePayload
    subscriptionBillingCycleSkip(billingCycleInput: SubscriptionBillingCycleInput!): SubscriptionBillingCycleSkipPayload
    subscriptionContractAtomicCreate(input: SubscriptionContractAtomicCreateInput!): SubscriptionContractAtomicCreatePayload
    ${["Pause", "Activate", "Cancel", "Expire"].map((step) => `subscriptionContract${step}(subscriptionContractId: ID!): SubscriptionContract${step}Payload`).join("\n")}
    subscriptionContractSetNextBillingDate(contractId: ID!, date: DateTime!): SubscriptionContractSetNextBillingDatePayload
    subscriptionContractUpdate(contractId: ID!): SubscriptionContractUpdatePayload
    subscriptionDraftUpdate(draftId: ID!, input: SubscriptionDraftInput!): SubscriptionDraftUpdatePayload
    subscriptionDraftCommit(draftId: ID!): SubscriptionDraftCommitPayload
    subscriptionDraftLineUpdate(draftId: ID!, lineId: ID!, input: SubscriptionLineUpdateInput!): SubscriptionDraftLineUpdatePayload
    tagsAdd(id: ID!, tags: [String!]!): TagsAddPayload
  }
  ${payload("OrderCreateMandatePayment", "paymentReferenceId: String", "OrderCreateMandatePaymentUserError")}
  ${payload("SellingPlanGroupCreate", "sellingPlanGroup: SellingPlanGroup", "SellingPlanGroupUserError")}
  ${payload(`${ATTEMPT}Create`, `subscriptionBillingAttempt: ${ATTEMPT}`, "BillingAttemptUserError")}
  ${payload("SubscriptionBillingCycleSkip", "billingCycle: SubscriptionBillingCycle", "SubscriptionBillingCycleSkipUserError")}
  ${["Pause", "Activate", "Cancel", "Expire"].map((step) => payload(`SubscriptionContract${step}`, CONTRACT, "SubscriptionContractStatusUpdateUserError")).join("\n")}
  ${payload("SubscriptionContractSetNextBillingDate", CONTRACT, "SubscriptionContractUserError")}
  ${["SubscriptionContractAtomicCreate", "SubscriptionDraftCommit"].map((name) => payload(name, CONTRACT, "SubscriptionDraftUserError")).join("\n")}
  ${["SubscriptionContractUpdate", "SubscriptionDraftLineUpdate", "SubscriptionDraftUpdate"].map((name) => payload(name, "draft: SubscriptionDraft", "SubscriptionDraftUserError")).join("\n")}
  ${payload("TagsAdd", "node: Node", "UserError")}
  ${["OrderCreateMandatePayment", "SellingPlanGroup", "SubscriptionBillingCycleSkip", "SubscriptionContractStatusUpdate", "SubscriptionContract", "SubscriptionDraft"].map((name) => ERRORS(`${name}UserError`)).join("\n")}
  ${["CustomerPaymentMethod", "SubscriptionContract", "SubscriptionLine", ATTEMPT, "SubscriptionBillingCycle", "SellingPlanGroup", "SellingPlan", "PaymentSchedule", "LineItem"].map(connectionTo).join("\n")}

  extend type Customer { displayName: String!  defaultEmailAddress: CustomerEmailAddress  paymentMethods(${PAGED}): CustomerPaymentMethodConnection! }
  type CustomerEmailAddress { emailAddress: String! }
  type CustomerPaymentMethod { id: ID! }
  enum SubscriptionContractsSortKeys { CREATED_AT ID }
  enum SubscriptionContractSubscriptionStatus { ACTIVE PAUSED CANCELLED EXPIRED }
  enum SellingPlanInterval { DAY WEEK MONTH YEAR }
  enum CountryCode { AU BR CA CH DE DK ES FR GB IE IN IT JP NL NO NZ SE SG US }
  type BillingAttemptUserError { field: [String!]  message: String!  code: BillingAttemptUserErrorCode }
  enum BillingAttemptUserErrorCode { THROTTLED }
  input SellingPlanAnchorInput { type: SellingPlanAnchorType  day: Int  month: Int }
  enum SellingPlanAnchorType { MONTHDAY WEEKDAY YEARDAY }
  type SubscriptionDraft { id: ID! }
  type SubscriptionContract {
    id: ID!  status: SubscriptionContractSubscriptionStatus!  createdAt: DateTime!  updatedAt: DateTime!  nextBillingDate: DateTime
    currencyCode: CurrencyCode!  customer: Customer  customerPaymentMethod: CustomerPaymentMethod  originOrder: Order
    billingPolicy: SubscriptionBillingPolicy!  deliveryPolicy: SubscriptionDeliveryPolicy!  customAttributes: [Attribute!]!
    lines(${PAGED}): SubscriptionLineConnection!  billingAttempts(${PAGED}): ${ATTEMPT}Connection!
  }
  type SubscriptionBillingPolicy { interval: SellingPlanInterval!  intervalCount: Int!  minCycles: Int  maxCycles: Int }
  type SubscriptionDeliveryPolicy { interval: SellingPlanInterval!  intervalCount: Int! }
  type SubscriptionLine {
    id: ID!  title: String!  variantTitle: String  quantity: Int!  productId: ID  variantId: ID  sellingPlanId: ID
    currentPrice: MoneyV2!  pricingPolicy: SubscriptionPricingPolicy
  }
  type SubscriptionPricingPolicy { basePrice: MoneyV2!  cycleDiscounts: [SubscriptionCyclePriceAdjustment!]! }
  type SubscriptionCyclePriceAdjustment { afterCycle: Int!  computedPrice: MoneyV2! }
  enum SubscriptionBillingCycleBillingCycleStatus { BILLED UNBILLED }
  type SubscriptionBillingCycle {
    cycleIndex: Int!  billingAttemptExpectedDate: DateTime!  skipped: Boolean!  status: SubscriptionBillingCycleBillingCycleStatus!
    billingAttempts(${PAGED}): ${ATTEMPT}Connection!
  }
  type ${ATTEMPT} { id: ID!  idempotencyKey: String!  createdAt: DateTime!  state: ${ATTEMPT}State! }
  union ${ATTEMPT}State = ${ATTEMPT}PendingState | ${ATTEMPT}ActionRequiredState | ${ATTEMPT}SuccessState | ${ATTEMPT}FailedState
  type ${ATTEMPT}PendingState { processing: Boolean! }
  type ${ATTEMPT}ActionRequiredState { action: ${ATTEMPT}Action! }
  type ${ATTEMPT}SuccessState { order: Order }
  type ${ATTEMPT}FailedState { error: ${ATTEMPT}Error! }
  union ${ATTEMPT}Action = ${ATTEMPT}PaymentChallenge
  type ${ATTEMPT}PaymentChallenge { nextActionUrl: URL! }
  union ${ATTEMPT}Error = ${ATTEMPT}PaymentError | ${ATTEMPT}InventoryError | ${ATTEMPT}GeneralError
  ${["Payment", "Inventory", "General"].map((kind) => `type ${ATTEMPT}${kind}Error { code: ${ATTEMPT}${kind}ErrorCode! }`).join("\n")}
  enum ${ATTEMPT}PaymentErrorCode { CARD_DECLINED FRAUD_SUSPECTED EXPIRED_BUYER_ACTION }
  enum ${ATTEMPT}InventoryErrorCode { INSUFFICIENT_INVENTORY }
  enum ${ATTEMPT}GeneralErrorCode { PAYMENT_METHOD_NOT_FOUND }

  input SubscriptionContractAtomicCreateInput {
    customerId: ID!  currencyCode: CurrencyCode!  nextBillingDate: DateTime!  lines: [SubscriptionAtomicLineInput!]!  contract: SubscriptionDraftInput!
  }
  input SubscriptionAtomicLineInput { line: SubscriptionLineInput! }
  input SubscriptionLineInput { productVariantId: ID!  quantity: Int!  currentPrice: Decimal!  sellingPlanId: ID  pricingPolicy: SubscriptionPricingPolicyInput }
  input SubscriptionLineUpdateInput { currentPrice: Decimal }
  input SubscriptionPricingPolicyInput { basePrice: Decimal!  cycleDiscounts: [SubscriptionPricingPolicyCycleDiscountsInput!]! }
  input SubscriptionPricingPolicyCycleDiscountsInput {
    afterCycle: Int!  adjustmentType: SellingPlanPricingPolicyAdjustmentType!  adjustmentValue: SellingPlanPricingPolicyValueInput!  computedPrice: Decimal!
  }
  input SubscriptionDraftInput {
    status: SubscriptionContractSubscriptionStatus  paymentMethodId: ID  deliveryPrice: Decimal  customAttributes: [AttributeInput!]
    billingPolicy: SubscriptionBillingPolicyInput  deliveryPolicy: SubscriptionDeliveryPolicyInput  deliveryMethod: SubscriptionDeliveryMethodInput
  }
  input AttributeInput { key: String!  value: String! }
  input SubscriptionBillingPolicyInput { interval: SellingPlanInterval!  intervalCount: Int!  minCycles: Int  maxCycles: Int  anchors: [SellingPlanAnchorInput!] }
  input SubscriptionDeliveryPolicyInput { interval: SellingPlanInterval!  intervalCount: Int!  anchors: [SellingPlanAnchorInput!] }
  input SubscriptionDeliveryMethodInput { shipping: SubscriptionDeliveryMethodShippingInput }
  input SubscriptionDeliveryMethodShippingInput { address: MailingAddressInput }
  input MailingAddressInput { firstName: String  lastName: String  address1: String  address2: String  city: String  provinceCode: String  zip: String  countryCode: CountryCode }
  input SubscriptionBillingCycleInput { contractId: ID!  selector: SubscriptionBillingCycleSelector! }
  input SubscriptionBillingCycleSelector { date: DateTime  index: Int }
  input SubscriptionBillingCyclesIndexRangeSelector { startIndex: Int!  endIndex: Int! }
  input ${ATTEMPT}Input { idempotencyKey: String!  billingCycleSelector: SubscriptionBillingCycleSelector }

  enum SellingPlanCategory { PRE_ORDER TRY_BEFORE_YOU_BUY }
  enum SellingPlanReserve { ON_SALE ON_FULFILLMENT }
  enum SellingPlanFulfillmentTrigger { ASAP EXACT_TIME UNKNOWN }
  enum SellingPlanCheckoutChargeType { PERCENTAGE PRICE }
  enum SellingPlanPricingPolicyAdjustmentType { PERCENTAGE FIXED_AMOUNT PRICE }
  enum SellingPlanRemainingBalanceChargeTrigger { EXACT_TIME TIME_AFTER_CHECKOUT NO_REMAINING_BALANCE }
  type SellingPlanGroup { id: ID!  merchantCode: String!  sellingPlans(${PAGED}): SellingPlanConnection! }
  type SellingPlan {
    id: ID!  name: String!  createdAt: DateTime!  category: SellingPlanCategory  inventoryPolicy: SellingPlanInventoryPolicy
    pricingPolicies: [SellingPlanPricingPolicy!]!  deliveryPolicy: SellingPlanDeliveryPolicy!  billingPolicy: SellingPlanBillingPolicy!
  }
  type SellingPlanInventoryPolicy { reserve: SellingPlanReserve! }
  ${["Pricing", "Delivery", "Billing"].map((kind) => `union SellingPlan${kind}Policy = SellingPlanFixed${kind}Policy`).join("\n")}
  type SellingPlanFixedPricingPolicy { adjustmentType: SellingPlanPricingPolicyAdjustmentType!  adjustmentValue: SellingPlanPricingPolicyAdjustmentValue! }
  union SellingPlanPricingPolicyAdjustmentValue = MoneyV2 | SellingPlanPricingPolicyPercentageValue
  type SellingPlanPricingPolicyPercentageValue { percentage: Float! }
  type SellingPlanFixedDeliveryPolicy { fulfillmentTrigger: SellingPlanFulfillmentTrigger!  fulfillmentExactTime: DateTime }
  type SellingPlanFixedBillingPolicy {
    checkoutCharge: SellingPlanCheckoutCharge!  remainingBalanceChargeTrigger: SellingPlanRemainingBalanceChargeTrigger!
    remainingBalanceChargeExactTime: DateTime  remainingBalanceChargeTimeAfterCheckout: String
  }
  type SellingPlanCheckoutCharge { value: SellingPlanCheckoutChargeValue! }
  union SellingPlanCheckoutChargeValue = MoneyV2 | SellingPlanCheckoutChargePercentageValue
  type SellingPlanCheckoutChargePercentageValue { percentage: Float! }
  input SellingPlanGroupInput { name: String  merchantCode: String  options: [String!]  sellingPlansToCreate: [SellingPlanInput!] }
  input SellingPlanGroupResourceInput { productIds: [ID!]  productVariantIds: [ID!] }
  input SellingPlanInput {
    name: String  options: [String!]  category: SellingPlanCategory  inventoryPolicy: SellingPlanInventoryPolicyInput
    pricingPolicies: [SellingPlanPricingPolicyInput!]  deliveryPolicy: SellingPlanDeliveryPolicyInput  billingPolicy: SellingPlanBillingPolicyInput
  }
  input SellingPlanInventoryPolicyInput { reserve: SellingPlanReserve }
  ${["Pricing", "Delivery", "Billing"].map((kind) => `input SellingPlan${kind}PolicyInput { fixed: SellingPlanFixed${kind}PolicyInput }`).join("\n")}
  input SellingPlanFixedPricingPolicyInput { adjustmentType: SellingPlanPricingPolicyAdjustmentType  adjustmentValue: SellingPlanPricingPolicyValueInput }
  input SellingPlanPricingPolicyValueInput { percentage: Float  fixedValue: Decimal }
  input SellingPlanFixedDeliveryPolicyInput { fulfillmentTrigger: SellingPlanFulfillmentTrigger  fulfillmentExactTime: DateTime }
  input SellingPlanFixedBillingPolicyInput {
    checkoutCharge: SellingPlanCheckoutChargeInput  remainingBalanceChargeTrigger: SellingPlanRemainingBalanceChargeTrigger
    remainingBalanceChargeExactTime: DateTime  remainingBalanceChargeTimeAfterCheckout: String
  }
  input SellingPlanCheckoutChargeInput { type: SellingPlanCheckoutChargeType  value: SellingPlanCheckoutChargeValueInput }
  input SellingPlanCheckoutChargeValueInput { percentage: Float  fixedValue: Decimal }

  extend type Order implements Node {
    paymentTerms: PaymentTerms  paymentCollectionDetails: OrderPaymentCollectionDetails!  lineItems(${PAGED}): LineItemConnection!
  }
  type PaymentTerms { paymentSchedules(${PAGED}): PaymentScheduleConnection! }
  type PaymentSchedule { dueAt: DateTime  completedAt: DateTime }
  type OrderPaymentCollectionDetails { additionalPaymentCollectionUrl: URL  vaultedPaymentMethods: [PaymentMandate!] }
  type PaymentMandate { id: ID! }
  type LineItem { sellingPlan: LineItemSellingPlan }
  type LineItemSellingPlan { sellingPlanId: ID }
  enum OrderPaymentStatusResult { PROCESSING PURCHASED ERROR }
  type OrderPaymentStatus { status: OrderPaymentStatusResult!  errorMessage: String }
`;
