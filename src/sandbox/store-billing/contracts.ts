import { shopperOf } from "@/sandbox/orders";
import { money, paged, sinceIn } from "@/sandbox/queries";
import type { Visit } from "@/sandbox/state";
import { check, gid, isoTime, nextId } from "@/sandbox/state";
import { announce } from "@/sandbox/webhooks";
import { contractOf, cycleAt, expectedAt, firstBillingOf, skip, startAttempt } from "./billing";
import type { ShopperAttempt, ShopperContract } from "./state";

// Shoppers' contracts in the Admin API.

const ERROR_KINDS: Record<string, string> = {
  INSUFFICIENT_INVENTORY: "Inventory",
  PAYMENT_METHOD_NOT_FOUND: "General",
};
const cardOf = (shopper: number) => ({ id: gid("CustomerPaymentMethod", `card${shopper}`) });
const numberIn = (id: string): number => Number(id.replace(/.*\//, ""));

function attemptView(
  { shop }: Visit,
  { id, idempotencyKey, createdAt, state, code = "", orderId }: ShopperAttempt,
) {
  return {
    id: gid("SubscriptionBillingAttempt", id),
    idempotencyKey,
    createdAt: isoTime(createdAt),
    state: {
      __typename: `SubscriptionBillingAttempt${state}State`,
      order: orderId && {
        id: gid("Order", orderId),
        name: shop.orders?.find((order) => order.id === orderId)?.name,
      },
      action: {
        __typename: "SubscriptionBillingAttemptPaymentChallenge",
        nextActionUrl: `https://bank.example/confirm/${id}`,
      },
      error: { __typename: `SubscriptionBillingAttempt${ERROR_KINDS[code] ?? "Payment"}Error`, code },
    },
  };
}

/**
 * Returns a made-up customer. Every number up to a million is a valid customer id. Likewise, every variant
 * exists, and its product's id is the variant's id without the last digit.
 */
function customerView({ shop }: Visit, shopper: number) {
  return {
    id: gid("Customer", String(shopper)),
    displayName: `Shopper ${shopper}`,
    defaultEmailAddress: { emailAddress: shopperOf(shopper).email },
    paymentMethods: paged(shop.store.cards[shopper] === "none" ? [] : [cardOf(shopper)], (card) => card),
  };
}

function contractView(visit: Visit, contract: ShopperContract) {
  const { currency, shopper } = contract;
  return {
    ...contract,
    id: gid("SubscriptionContract", contract.id),
    createdAt: isoTime(contract.createdAt),
    updatedAt: isoTime(contract.updatedAt),
    nextBillingDate: isoTime(contract.nextBillingDate),
    currencyCode: currency,
    customer: customerView(visit, shopper),
    customerPaymentMethod: contract.hasCard ? cardOf(shopper) : null,
    billingAttempts: paged(contract.attempts, (attempt) => attemptView(visit, attempt)),
    lines: paged(contract.lines, ({ productVariantId: variantId, currentPrice, pricingPolicy, ...line }) => ({
      ...line,
      variantId,
      productId: gid("Product", String(Math.floor(numberIn(variantId) / 10))),
      title: `Made-up product ${Math.floor(numberIn(variantId) / 10)}`,
      currentPrice: money(currentPrice, currency),
      pricingPolicy: pricingPolicy && {
        basePrice: money(pricingPolicy.basePrice, currency),
        cycleDiscounts: pricingPolicy.cycleDiscounts.map(({ afterCycle, computedPrice }) => ({
          afterCycle,
          computedPrice: money(computedPrice, currency),
        })),
      },
    })),
  };
}

function cycleView(visit: Visit, contract: ShopperContract, cycleIndex: number) {
  const attempts = contract.attempts.filter(({ cycle }) => cycle === cycleIndex);
  return {
    cycleIndex,
    billingAttemptExpectedDate: isoTime(expectedAt(contract, cycleIndex)),
    skipped: contract.skipped.includes(cycleIndex),
    status: attempts.some(({ state }) => state === "Success") ? "BILLED" : "UNBILLED",
    billingAttempts: paged(attempts, (attempt) => attemptView(visit, attempt)),
  };
}

interface CycleInput {
  billingCycleInput: { contractId: string; selector: { date: string; index: number } };
}

export function contractRoot(visit: Visit) {
  const { contracts } = visit.shop.store;
  return {
    customer: ({ id }: { id: string }) =>
      numberIn(id) <= 1_000_000 ? customerView(visit, numberIn(id)) : null,
    subscriptionContract: ({ id }: { id: string }) =>
      contracts.filter((each) => id.endsWith(`/${each.id}`)).map((each) => contractView(visit, each))[0],
    subscriptionContracts: ({ query, ...paging }: { query: string; reverse: boolean }) =>
      paged(
        contracts.filter(({ updatedAt }) => updatedAt >= sinceIn(query)),
        (each) => contractView(visit, each),
      )(paging),
    subscriptionBillingCycle({ billingCycleInput: { contractId, selector } }: CycleInput) {
      const contract = contractOf(visit, contractId);
      return cycleView(visit, contract, cycleAt(contract, Date.parse(selector.date)));
    },
    subscriptionBillingCycles(input: {
      contractId: string;
      billingCyclesIndexRangeSelector: { startIndex: number; endIndex: number };
    }) {
      const { startIndex, endIndex } = input.billingCyclesIndexRangeSelector;
      const contract = contractOf(visit, input.contractId);
      return {
        nodes: Array.from({ length: endIndex - startIndex + 1 }, (_, offset) =>
          cycleView(visit, contract, startIndex + offset),
        ),
      };
    },
  };
}

interface CreateInput {
  customerId: string;
  currencyCode: string;
  nextBillingDate: string;
  lines: { line: Omit<ShopperContract["lines"][number], "id"> }[];
  contract: Pick<ShopperContract, "status" | "billingPolicy" | "deliveryPolicy" | "customAttributes"> & {
    paymentMethodId?: string;
    deliveryMethod?: { shipping: { address: Record<string, string> } };
  };
}

export function contractMutations(visit: Visit) {
  const { shop, now } = visit;
  const changed = (contract: ShopperContract, topic = "update") => {
    contract.updatedAt = now;
    const id = gid("SubscriptionContract", contract.id);
    announce(visit, `subscription_contracts/${topic}`, {
      admin_graphql_api_id: id,
      status: contract.status.toLowerCase(),
    });
    return { contract: { id } };
  };
  const setStatus = (status: ShopperContract["status"]) => (input: { subscriptionContractId: string }) => {
    const contract = contractOf(visit, input.subscriptionContractId);
    check(contract.status === "ACTIVE" || contract.status === "PAUSED", "The contract has ended.");
    return changed(Object.assign(contract, { status }));
  };
  const draftOf = ({ id }: ShopperContract) => ({ draft: { id: gid("SubscriptionDraft", id) } });
  return {
    subscriptionContractAtomicCreate({ input }: { input: CreateInput }) {
      const { paymentMethodId, deliveryMethod, status, billingPolicy, deliveryPolicy, customAttributes } =
        input.contract;
      const [shopper, firstBillingAt] = [numberIn(input.customerId), firstBillingOf(billingPolicy, now)];
      check(
        !paymentMethodId || paymentMethodId === cardOf(shopper).id,
        "The payment method is not the customer's.",
      );
      const contract: ShopperContract = {
        ...{
          id: nextId(shop),
          shopper,
          status,
          billingPolicy,
          deliveryPolicy,
          customAttributes,
          skipped: [],
          attempts: [],
        },
        ...{
          currency: input.currencyCode,
          hasCard: Boolean(paymentMethodId),
          address: deliveryMethod?.shipping.address,
        },
        ...{
          createdAt: now,
          updatedAt: now,
          firstBillingAt,
          nextBillingDate: Date.parse(input.nextBillingDate),
        },
        lines: input.lines.map(({ line }) => ({ ...line, id: gid("SubscriptionLine", nextId(shop)) })),
      };
      shop.store.contracts.push(contract);
      return changed(contract, "create");
    },
    subscriptionContractPause: setStatus("PAUSED"),
    subscriptionContractActivate: setStatus("ACTIVE"),
    subscriptionContractCancel: setStatus("CANCELLED"),
    subscriptionContractExpire: setStatus("EXPIRED"),
    subscriptionContractSetNextBillingDate: ({ contractId, date }: { contractId: string; date: string }) =>
      changed(Object.assign(contractOf(visit, contractId), { nextBillingDate: Date.parse(date) })),
    subscriptionContractUpdate: ({ contractId }: { contractId: string }) =>
      draftOf(Object.assign(contractOf(visit, contractId), { draft: {} })),
    subscriptionDraftLineUpdate({
      draftId,
      lineId,
      input,
    }: {
      draftId: string;
      lineId: string;
      input: { currentPrice: string };
    }) {
      const contract = contractOf(visit, draftId);
      return draftOf(Object.assign(contract, { draft: { ...contract.draft, [lineId]: input.currentPrice } }));
    },
    subscriptionDraftUpdate({ draftId, input }: { draftId: string; input: { paymentMethodId: string } }) {
      const contract = contractOf(visit, draftId);
      return draftOf(Object.assign(contract, { draft: { ...contract.draft, ...input } }));
    },
    subscriptionDraftCommit({ draftId }: { draftId: string }) {
      const contract = contractOf(visit, draftId);
      for (const line of contract.lines) line.currentPrice = contract.draft?.[line.id] ?? line.currentPrice;
      contract.hasCard ||= Boolean(contract.draft?.paymentMethodId);
      return changed(Object.assign(contract, { draft: undefined }));
    },
    subscriptionBillingCycleSkip({ billingCycleInput: { contractId, selector } }: CycleInput) {
      skip(visit, contractOf(visit, contractId), selector.index);
      return { billingCycle: { cycleIndex: selector.index } };
    },
    subscriptionBillingAttemptCreate(input: {
      subscriptionContractId: string;
      subscriptionBillingAttemptInput: { idempotencyKey: string; billingCycleSelector: { index: number } };
    }) {
      const { idempotencyKey, billingCycleSelector } = input.subscriptionBillingAttemptInput;
      return {
        subscriptionBillingAttempt: attemptView(
          visit,
          startAttempt(
            visit,
            contractOf(visit, input.subscriptionContractId),
            idempotencyKey,
            billingCycleSelector.index,
          ),
        ),
      };
    },
  };
}
