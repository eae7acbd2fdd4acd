import { z } from "zod";
import { parseMoney, toDecimal } from "@/domain/money";
import type { ContractStep, NewContract } from "@/domain/store-billing/contract";
import type { PriceAdjustment } from "@/domain/store-billing/fields";
import { adjustedPrice, noonOf } from "@/domain/store-billing/fields";
import type { MutationResult } from "@/shopify/graphql";
import { mutate, mutation, refuseOnUserErrors, userErrorsShape } from "@/shopify/graphql";
import { shopifyGid } from "@/shopify/ids";
import type { Admin } from "./client";
import { CONTRACT_ATTRIBUTE_KEYS } from "./contract-queries";

const CONTRACT = "made: contract { id }";
const contractMutation = (field: string) => mutation(field, { subscriptionContractId: "ID!" }, CONTRACT);

export const CONTRACT_MUTATIONS = {
  createContract: mutation(
    "subscriptionContractAtomicCreate",
    { input: "SubscriptionContractAtomicCreateInput!" },
    CONTRACT,
  ),
  pause: contractMutation("subscriptionContractPause"),
  resume: contractMutation("subscriptionContractActivate"),
  cancel: contractMutation("subscriptionContractCancel"),
  expire: contractMutation("subscriptionContractExpire"),
  skip: {
    text: `mutation subscriptionBillingCycleSkip($billingCycleInput: SubscriptionBillingCycleInput!) {
      payload: subscriptionBillingCycleSkip(billingCycleInput: $billingCycleInput) { userErrors { message } billingCycle { cycleIndex } }
    }`,
    data: z.object({ payload: z.object({ userErrors: userErrorsShape }) }),
  },
  attempt: mutation(
    "subscriptionBillingAttemptCreate",
    { subscriptionContractId: "ID!", subscriptionBillingAttemptInput: "SubscriptionBillingAttemptInput!" },
    "made: subscriptionBillingAttempt { id }",
    "message code",
  ),
  setDate: mutation(
    "subscriptionContractSetNextBillingDate",
    { contractId: "ID!", date: "DateTime!" },
    CONTRACT,
  ),
  draft: mutation("subscriptionContractUpdate", { contractId: "ID!" }, "made: draft { id }"),
  updateLine: mutation(
    "subscriptionDraftLineUpdate",
    { draftId: "ID!", lineId: "ID!", input: "SubscriptionLineUpdateInput!" },
    "made: draft { id }",
  ),
  updateDraft: mutation(
    "subscriptionDraftUpdate",
    { draftId: "ID!", input: "SubscriptionDraftInput!" },
    "made: draft { id }",
  ),
  commit: mutation("subscriptionDraftCommit", { draftId: "ID!" }, CONTRACT),
  tag: mutation("tagsAdd", { id: "ID!", tags: "[String!]!" }, "made: node { id }"),
};

const contractGid = (id: string): string => shopifyGid("SubscriptionContract", id);

/**
 * Converts a price adjustment to Shopify's input. A percentage is sent as a number, since its type is Float.
 */
export const adjustmentInput = ({ type, value }: PriceAdjustment) => ({
  adjustmentType: type.toUpperCase(),
  adjustmentValue: type === "percentage" ? { percentage: Number(value) } : { fixedValue: value },
});

function lineInput(
  { variantId, quantity, price, sellingPlanId, priceChanges }: NewContract["lines"][number],
  currency: string,
) {
  const cycleDiscounts = priceChanges.map(({ afterCycle, ...change }) => ({
    afterCycle,
    ...adjustmentInput(change),
    computedPrice: toDecimal(adjustedPrice(parseMoney(price, currency), change)),
  }));
  return {
    quantity,
    productVariantId: shopifyGid("ProductVariant", variantId),
    currentPrice: price,
    sellingPlanId: sellingPlanId ? shopifyGid("SellingPlan", sellingPlanId) : undefined,
    pricingPolicy: cycleDiscounts.length > 0 ? { basePrice: price, cycleDiscounts } : undefined,
  };
}

/**
 * Returns the anchors that put a contract's cycles on the day of its first billing. Shopify's cycles follow
 * the anchor and ignore `nextBillingDate`. A daily interval has no anchor.
 */
function anchorsFor(interval: NewContract["billing"]["interval"], first: Date) {
  return {
    day: undefined,
    week: [{ type: "WEEKDAY", day: first.getUTCDay() || 7 }],
    month: [{ type: "MONTHDAY", day: first.getUTCDate() }],
    year: [{ type: "YEARDAY", day: first.getUTCDate(), month: first.getUTCMonth() + 1 }],
  }[interval];
}

export function createSubscriptionContract(
  admin: Admin,
  contract: NewContract,
  ourId: string,
  nextBillingDate: string,
): Promise<MutationResult> {
  const { billing, delivery, address, paymentMethodId, importedId, minCycles, maxCycles, currency } =
    contract;
  const policy = ({ interval, count }: NewContract["billing"]) => ({
    interval: interval.toUpperCase(),
    intervalCount: count,
    anchors: anchorsFor(interval, noonOf(contract.firstBillingOn)),
  });
  const input = {
    customerId: shopifyGid("Customer", contract.customerId),
    currencyCode: currency,
    nextBillingDate,
    lines: contract.lines.map((line) => ({ line: lineInput(line, currency) })),
    contract: {
      status: paymentMethodId ? "ACTIVE" : "PAUSED",
      paymentMethodId: paymentMethodId || undefined,
      billingPolicy: { ...policy(billing), minCycles, maxCycles },
      deliveryPolicy: policy(delivery ?? billing),
      deliveryPrice: contract.deliveryPrice,
      deliveryMethod: address
        ? { shipping: { address: Object.fromEntries(Object.entries(address).filter(([, value]) => value)) } }
        : undefined,
      customAttributes: [
        { key: CONTRACT_ATTRIBUTE_KEYS.ourId, value: ourId },
        ...(importedId ? [{ key: CONTRACT_ATTRIBUTE_KEYS.importedId, value: importedId }] : []),
      ],
    },
  };
  return mutate(admin, CONTRACT_MUTATIONS.createContract, { input });
}

export function changeContractStatus(
  admin: Admin,
  id: string,
  step: Exclude<ContractStep, "skip">,
): Promise<MutationResult> {
  return mutate(admin, CONTRACT_MUTATIONS[step], { subscriptionContractId: contractGid(id) });
}

export async function skipBillingCycle(admin: Admin, id: string, index: number): Promise<MutationResult> {
  const billingCycleInput = { contractId: contractGid(id), selector: { index } };
  refuseOnUserErrors((await admin.request(CONTRACT_MUTATIONS.skip, { billingCycleInput })).payload);
  return { shopifyId: contractGid(id), confirmationUrl: null };
}

export function createBillingAttempt(
  admin: Admin,
  id: string,
  index: number,
  idempotencyKey: string,
): Promise<MutationResult> {
  const subscriptionBillingAttemptInput = { idempotencyKey, billingCycleSelector: { index } };
  return mutate(admin, CONTRACT_MUTATIONS.attempt, {
    subscriptionContractId: contractGid(id),
    subscriptionBillingAttemptInput,
  });
}

export function setNextBillingDate(admin: Admin, id: string, date: string): Promise<MutationResult> {
  return mutate(admin, CONTRACT_MUTATIONS.setDate, { contractId: contractGid(id), date });
}

/**
 * Edits a contract by opening a draft, changing the draft and committing it. Only the commit changes the
 * contract, so an earlier failure leaves it untouched.
 */
async function editContract(
  admin: Admin,
  id: string,
  edit: "updateLine" | "updateDraft",
  variables: Record<string, unknown>,
): Promise<MutationResult> {
  const { shopifyId: draftId } = await mutate(admin, CONTRACT_MUTATIONS.draft, {
    contractId: contractGid(id),
  });
  await mutate(admin, CONTRACT_MUTATIONS[edit], { draftId, ...variables });
  return mutate(admin, CONTRACT_MUTATIONS.commit, { draftId });
}

export const setLinePrice = (
  admin: Admin,
  id: string,
  lineId: string,
  currentPrice: string,
): Promise<MutationResult> => editContract(admin, id, "updateLine", { lineId, input: { currentPrice } });

export const setPaymentMethod = (
  admin: Admin,
  id: string,
  paymentMethodId: string,
): Promise<MutationResult> => editContract(admin, id, "updateDraft", { input: { paymentMethodId } });

export function addOrderTags(admin: Admin, orderId: string, tags: string[]): Promise<MutationResult> {
  return mutate(admin, CONTRACT_MUTATIONS.tag, { id: shopifyGid("Order", orderId), tags });
}
