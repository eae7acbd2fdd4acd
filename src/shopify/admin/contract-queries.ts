import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { toDecimal } from "@/domain/money";
import type { ContractLine } from "@/domain/store-billing/contract";
import { CONTRACT_STATUSES } from "@/domain/store-billing/contract";
import type { PaymentFailureCause } from "@/domain/store-billing/dunning";
import { later } from "@/domain/time";
import { dateTimeShape, moneyV2Shape } from "@/shopify/graphql";
import { bareId, shopifyGid } from "@/shopify/ids";
import { allPages, connection, nextCursor, PAGE_INFO, updatedSince } from "@/shopify/pages";
import type { Admin } from "./client";

// Reads shoppers' subscription contracts from the Admin API, and converts them to Tallyhouse's types.

/**
 * The custom attributes that Tallyhouse sets on a contract. A leading underscore hides them from the shopper.
 */
export const CONTRACT_ATTRIBUTE_KEYS = { ourId: "_tallyhouse_id", importedId: "_tallyhouse_imported_id" };

const PRICE = "{ amount currencyCode }";
const id = z.string().transform(bareId);
const lower = z.string().toLowerCase();
const outcomes = connection(z.object({ state: z.object({ __typename: z.string() }) }));
const OUTCOMES = `{ nodes { state { __typename } } ${PAGE_INFO} }`;

const lineShape = z
  .object({
    id: z.string(),
    title: z.string(),
    variantTitle: z.string().nullable(),
    quantity: z.number(),
    productId: id.nullable(),
    variantId: id.nullable(),
    sellingPlanId: id.nullable(),
    currentPrice: moneyV2Shape,
    pricingPolicy: z
      .object({
        basePrice: moneyV2Shape,
        cycleDiscounts: z.array(z.object({ afterCycle: z.number(), computedPrice: moneyV2Shape })),
      })
      .nullable(),
  })
  .transform(({ title, variantTitle, currentPrice, pricingPolicy, ...line }): ContractLine => {
    const steps = pricingPolicy
      ? [{ afterCycle: 0, computedPrice: pricingPolicy.basePrice }, ...pricingPolicy.cycleDiscounts]
      : [];
    return {
      ...line,
      title: variantTitle ? `${title}, ${variantTitle}` : title,
      price: toDecimal(currentPrice),
      prices: steps
        .map(({ afterCycle, computedPrice }) => ({ afterCycle, price: toDecimal(computedPrice) }))
        .sort((a, b) => a.afterCycle - b.afterCycle),
    };
  });

const contractShape = z.object({
  id,
  status: lower.pipe(z.enum(CONTRACT_STATUSES)),
  createdAt: dateTimeShape,
  updatedAt: dateTimeShape,
  nextBillingDate: dateTimeShape.nullable(),
  currencyCode: z.string(),
  customer: z
    .object({
      id,
      displayName: z.string(),
      defaultEmailAddress: z.object({ emailAddress: lower }).nullable(),
    })
    .nullable(),
  customerPaymentMethod: z.object({ id: z.string() }).nullable(),
  billingPolicy: z.object({
    interval: lower,
    intervalCount: z.number(),
    minCycles: z.number().nullable(),
    maxCycles: z.number().nullable(),
  }),
  deliveryPolicy: z.object({ interval: lower, intervalCount: z.number() }),
  originOrder: z.object({ name: z.string() }).nullable(),
  customAttributes: z.array(z.object({ key: z.string(), value: z.string().nullable() })),
  lines: z.object({ nodes: z.array(lineShape) }),
  billingAttempts: outcomes,
});

const CAUSES_BY_CODE: [RegExp, PaymentFailureCause][] = [
  [/^(FRAUD_SUSPECTED|BUYER_CANCELED_PAYMENT_METHOD|INVALID_CUSTOMER_BILLING_AGREEMENT)$/, "withdrawn"],
  [/^(AUTHENTICATION_|EXPIRED_BUYER_ACTION|OFF_SESSION_REJECTED|CONFIRMATION_REJECTED)/, "authentication"],
  [/^(PAYMENT_METHOD_NOT_|INVALID_BILLING_ADDRESS)/, "declined"],
  [
    /^(TEST_MODE|MERCHANT_RULE|PAYMENT_PROVIDER_ERROR|PROCESSING_ERROR|TRANSIENT_ERROR|INVOICE_ALREADY_PAID|PAYPAL_ERROR_GENERAL|INVALID_(CURRENCY|AMOUNT|REQUEST|SHIPPING_ADDRESS)|AMOUNT_TOO_)/,
    "store",
  ],
];

const STATES = {
  Pending: "pending",
  ActionRequired: "challenged",
  Success: "succeeded",
  Failed: "failed",
} as const;

const attemptShape = z
  .object({
    idempotencyKey: z.string(),
    createdAt: dateTimeShape,
    state: z.object({
      __typename: z
        .string()
        .transform((name) => name.replace(/^SubscriptionBillingAttempt|State$/g, ""))
        .pipe(z.enum(keysOf(STATES))),
      order: z.object({ id, name: z.string() }).nullish(),
      action: z.object({ nextActionUrl: z.url({ protocol: /^https?$/ }) }).optional(),
      error: z
        .object({ payment: z.string(), inventory: z.string(), general: z.string() })
        .partial()
        .optional(),
    }),
  })
  .transform(({ idempotencyKey: key, createdAt, state: { __typename, order, action, error } }) => {
    const code = error ? (error.payment ?? error.inventory ?? error.general ?? "UNEXPECTED_ERROR") : null;
    const byKind: PaymentFailureCause = error?.payment
      ? "declined"
      : error?.inventory
        ? "inventory"
        : "store";
    return {
      key,
      createdAt,
      code,
      status: STATES[__typename],
      cause: code ? (CAUSES_BY_CODE.find(([codes]) => codes.test(code))?.[1] ?? byKind) : null,
      orderId: order?.id ?? null,
      orderName: order?.name ?? null,
      challengeUrl: action?.nextActionUrl ?? null,
    };
  });

const cycleShape = z
  .object({
    cycleIndex: z.number(),
    billingAttemptExpectedDate: dateTimeShape,
    skipped: z.boolean(),
    status: z.enum(["BILLED", "UNBILLED"]),
    billingAttempts: z.object({ nodes: z.array(attemptShape) }),
  })
  .transform((cycle) => ({
    index: cycle.cycleIndex,
    billingAt: cycle.billingAttemptExpectedDate,
    isBilled: cycle.status === "BILLED",
    isSkipped: cycle.skipped,
    attempts: cycle.billingAttempts.nodes.toReversed(),
  }));

const CYCLES_READ = 10;

export const CONTRACT_QUERIES = {
  changedContracts: {
    text: `query ChangedContracts($query: String!, $after: String) {
      subscriptionContracts(first: 25, after: $after, query: $query, sortKey: ID) { nodes { id } ${PAGE_INFO} }
    }`,
    data: z.object({ subscriptionContracts: connection(z.object({ id })) }),
  },
  contract: {
    text: `query Contract($id: ID!) {
      subscriptionContract(id: $id) {
        id status createdAt updatedAt nextBillingDate currencyCode
        customer { id displayName defaultEmailAddress { emailAddress } }
        customerPaymentMethod { id }
        billingPolicy { interval intervalCount minCycles maxCycles }
        deliveryPolicy { interval intervalCount }
        originOrder { name }
        customAttributes { key value }
        lines(first: 50) { nodes {
          id title variantTitle quantity productId variantId sellingPlanId currentPrice ${PRICE}
          pricingPolicy { basePrice ${PRICE} cycleDiscounts { afterCycle computedPrice ${PRICE} } }
        } }
        billingAttempts(first: 25) ${OUTCOMES}
      }
    }`,
    data: z.object({ subscriptionContract: contractShape.nullable() }),
  },
  moreOutcomes: {
    text: `query MoreOutcomes($id: ID!, $after: String) { subscriptionContract(id: $id) { billingAttempts(first: 100, after: $after) ${OUTCOMES} } }`,
    data: z.object({ subscriptionContract: z.object({ billingAttempts: outcomes }) }),
  },
  currentCycle: {
    text: "query CurrentCycle($input: SubscriptionBillingCycleInput!) { subscriptionBillingCycle(billingCycleInput: $input) { cycleIndex } }",
    data: z.object({ subscriptionBillingCycle: z.object({ cycleIndex: z.number() }).nullable() }),
  },
  cycles: {
    text: `query Cycles($id: ID!, $range: SubscriptionBillingCyclesIndexRangeSelector!) {
      subscriptionBillingCycles(first: ${CYCLES_READ}, contractId: $id, billingCyclesIndexRangeSelector: $range) { nodes {
        cycleIndex billingAttemptExpectedDate skipped status
        billingAttempts(first: 10, reverse: true) { nodes { idempotencyKey createdAt state {
          __typename
          ... on SubscriptionBillingAttemptSuccessState { order { id name } }
          ... on SubscriptionBillingAttemptActionRequiredState { action { ... on SubscriptionBillingAttemptPaymentChallenge { nextActionUrl } } }
          ... on SubscriptionBillingAttemptFailedState { error {
            ... on SubscriptionBillingAttemptPaymentError { payment: code }
            ... on SubscriptionBillingAttemptInventoryError { inventory: code }
            ... on SubscriptionBillingAttemptGeneralError { general: code }
          } }
        } } }
      } }
    }`,
    data: z.object({ subscriptionBillingCycles: z.object({ nodes: z.array(cycleShape) }) }),
  },
  paymentMethods: {
    text: "query PaymentMethods($id: ID!) { customer(id: $id) { paymentMethods(first: 20) { nodes { id } } } }",
    data: z.object({
      customer: z
        .object({ paymentMethods: z.object({ nodes: z.array(z.object({ id: z.string() })) }) })
        .nullable(),
    }),
  },
};

export interface ReportedContract extends Omit<z.infer<typeof contractShape>, "billingAttempts"> {
  successes: number;
  cycles: z.infer<typeof cycleShape>[];
}

/**
 * Reads a contract with its recent and upcoming cycles, or null if Shopify has no such contract. Pass
 * `openCycle` to also read from an earlier cycle whose billing attempt is still being followed.
 */
export async function readSubscriptionContract(
  admin: Admin,
  contractId: string,
  now: Date,
  openCycle?: number,
): Promise<ReportedContract | null> {
  const gid = shopifyGid("SubscriptionContract", contractId);
  const { subscriptionContract: contract } = await admin.request(CONTRACT_QUERIES.contract, { id: gid });
  if (!contract) return null;
  const more = async (after: string) =>
    (await admin.request(CONTRACT_QUERIES.moreOutcomes, { id: gid, after })).subscriptionContract
      .billingAttempts;
  const successes = (await allPages(contract.billingAttempts, more)).filter(({ state }) =>
    state.__typename.endsWith("SuccessState"),
  ).length;

  const cyclesFrom = async (startIndex: number) =>
    (
      await admin.request(CONTRACT_QUERIES.cycles, {
        id: gid,
        range: { startIndex, endIndex: startIndex + CYCLES_READ - 1 },
      })
    ).subscriptionBillingCycles.nodes;
  const input = { contractId: gid, selector: { date: later(now, contract.createdAt).toISOString() } };
  const isOver = contract.status === "cancelled" || contract.status === "expired";
  const current = isOver
    ? undefined
    : (await admin.request(CONTRACT_QUERIES.currentCycle, { input })).subscriptionBillingCycle?.cycleIndex;
  const recent = current ? await cyclesFrom(Math.max(1, current - 1)) : [];
  const first = recent[0]?.index ?? Number.POSITIVE_INFINITY;
  const earlier =
    openCycle && openCycle < first ? (await cyclesFrom(openCycle)).filter(({ index }) => index < first) : [];
  return { ...contract, successes, cycles: [...earlier, ...recent] };
}

export async function readChangedContracts(
  admin: Admin,
  since: Date,
  after: string | null,
): Promise<{ ids: string[]; next: string | null }> {
  const page = (await admin.request(CONTRACT_QUERIES.changedContracts, { query: updatedSince(since), after }))
    .subscriptionContracts;
  return { ids: page.nodes.map((node) => node.id), next: nextCursor(page, after) };
}

/** Returns the ids of a customer's payment methods, or null if the shop has no such customer. */
export async function readPaymentMethods(admin: Admin, customerId: string): Promise<string[] | null> {
  const { customer } = await admin.request(CONTRACT_QUERIES.paymentMethods, {
    id: shopifyGid("Customer", customerId),
  });
  return customer?.paymentMethods.nodes.map((method) => method.id) ?? null;
}
