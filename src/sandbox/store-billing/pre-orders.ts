import Big from "big.js";
import { changeOrder, outstandingOf, placeOrder } from "@/sandbox/orders";
import { rounded } from "@/sandbox/partner/earnings";
import { money, paged } from "@/sandbox/queries";
import type { Visit } from "@/sandbox/state";
import { check, DAY, gid, isoTime, nextId } from "@/sandbox/state";
import type { PlanInput, PolicyValue } from "./state";

// Selling plans, the orders that are placed under them, and payments through their mandates.

const priced = (price: Big, { percentage, fixedValue }: PolicyValue): Big =>
  percentage === undefined ? new Big(fixedValue ?? 0) : price.times(percentage).div(100);

/** Places an order with one item under each plan, all at one list price. The earliest due date applies. */
export function placePreOrder(visit: Visit, shopper: number, listPrice: string, planIds?: string[]): void {
  const { shop, now } = visit;
  const plans = planIds
    ? shop.store.sellingPlans.filter(({ id }) => planIds.includes(id))
    : shop.store.sellingPlans.slice(-1);
  check(plans.length > 0, "The shop has no such selling plan.");
  let [subtotal, deposit] = [new Big(0), new Big(0)];
  const dueDates = [];
  for (const {
    pricingPolicies,
    billingPolicy: { fixed: billing },
  } of plans) {
    const policy = pricingPolicies[0]?.fixed;
    const adjustment = priced(new Big(listPrice), policy?.adjustmentValue ?? {});
    const price = rounded(
      policy?.adjustmentType === "PRICE" ? adjustment : new Big(listPrice).minus(adjustment),
      shop.currency,
    );
    subtotal = subtotal.plus(price);
    deposit = deposit.plus(rounded(priced(price, billing.checkoutCharge.value), shop.currency));
    const { remainingBalanceChargeExactTime: exact, remainingBalanceChargeTimeAfterCheckout: after } =
      billing;
    if (exact || after) dueDates.push(exact ? Date.parse(exact) : now + Number(after?.slice(1, -1)) * DAY);
  }
  const deferral = {
    planIds: plans.map(({ id }) => id),
    dueAt: dueDates.length > 0 ? Math.min(...dueDates) : null,
    deposit: deposit.toFixed(),
    payments: [],
  };
  placeOrder(visit, {
    shopper,
    deferral,
    subtotal: subtotal.toFixed(),
    discountCode: "",
    isUnpaid: deposit.lt(subtotal),
  });
}

export function processMandatePayments(visit: Visit): void {
  const { orders = [], store } = visit.shop;
  for (const order of store.isBankSlow ? [] : orders)
    for (const payment of order.deferral?.payments.filter(({ status }) => status === "PROCESSING") ?? []) {
      payment.status = (store.cards[order.shopper] ?? "good") === "good" ? "PURCHASED" : "ERROR";
      if (payment.status === "PURCHASED") changeOrder(visit, order, { isUnpaid: false });
    }
}

export function preOrderRoot({ shop }: Visit) {
  const value = (kind: string, { percentage, fixedValue }: PolicyValue) =>
    percentage === undefined
      ? { __typename: "MoneyV2", ...money(fixedValue ?? "0", shop.currency) }
      : { __typename: `SellingPlan${kind}PercentageValue`, percentage };
  return {
    sellingPlanGroups: paged(shop.store.sellingPlans, (group) => ({
      merchantCode: group.merchantCode,
      sellingPlans: paged(
        [group],
        ({ id, createdAt, pricingPolicies, deliveryPolicy, billingPolicy: { fixed: billing }, ...plan }) => ({
          ...plan,
          id: gid("SellingPlan", id),
          createdAt: isoTime(createdAt),
          pricingPolicies: pricingPolicies.map(({ fixed }) => ({
            ...fixed,
            __typename: "SellingPlanFixedPricingPolicy",
            adjustmentValue: value("PricingPolicy", fixed.adjustmentValue),
          })),
          deliveryPolicy: { ...deliveryPolicy.fixed, __typename: "SellingPlanFixedDeliveryPolicy" },
          billingPolicy: {
            ...billing,
            __typename: "SellingPlanFixedBillingPolicy",
            checkoutCharge: { value: value("CheckoutCharge", billing.checkoutCharge.value) },
          },
        }),
      ),
    })),
    orderPaymentStatus({ paymentReferenceId }: { paymentReferenceId: string }) {
      const payment = shop.orders
        ?.flatMap(({ deferral }) => deferral?.payments ?? [])
        .find(({ reference }) => reference === paymentReferenceId);
      return (
        payment && {
          status: payment.status,
          errorMessage: payment.status === "ERROR" ? "Card declined." : null,
        }
      );
    },
  };
}

export function preOrderMutations({ shop, now }: Visit) {
  return {
    sellingPlanGroupCreate({
      input,
    }: {
      input: { merchantCode: string; sellingPlansToCreate: [PlanInput] };
    }) {
      const [plan] = input.sellingPlansToCreate;
      const {
        checkoutCharge,
        remainingBalanceChargeTrigger: trigger,
        remainingBalanceChargeExactTime: exact,
      } = plan.billingPolicy.fixed;
      const { fulfillmentTrigger, fulfillmentExactTime } = plan.deliveryPolicy.fixed;
      check(
        (checkoutCharge.value.percentage === 100) === (trigger === "NO_REMAINING_BALANCE"),
        "The remaining balance does not fit the checkout charge.",
      );
      check(
        (trigger === "EXACT_TIME") === Boolean(exact) &&
          (fulfillmentTrigger === "EXACT_TIME") === Boolean(fulfillmentExactTime),
        "An exact time does not fit its trigger.",
      );
      const id = nextId(shop);
      shop.store.sellingPlans.push({ ...plan, id, merchantCode: input.merchantCode, createdAt: now });
      return { sellingPlanGroup: { id: gid("SellingPlanGroup", id) } };
    },
    orderCreateMandatePayment({ id, idempotencyKey: key }: { id: string; idempotencyKey: string }) {
      const order = shop.orders?.find((each) => gid("Order", each.id) === id);
      check(order?.deferral, "The order has no payment mandate.");
      const { payments } = order.deferral;
      if (payments.every((payment) => payment.key !== key)) {
        check(order.isUnpaid, "Nothing is outstanding.");
        payments.push({
          key,
          reference: `pay${nextId(shop)}`,
          amount: outstandingOf(order),
          status: "PROCESSING",
        });
      }
      return { paymentReferenceId: payments.find((payment) => payment.key === key)?.reference };
    },
  };
}
