import Big from "big.js";
import { z } from "zod";
import { keysOf, sumOf } from "@/domain/collections";
import {
  countField,
  currencyField,
  dayField,
  decimalField,
  optionalText,
  requiredText,
  shopifyIdField,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { lifecycle } from "@/domain/lifecycle";
import { amountProblem, formatMoney, money, parseMoney } from "@/domain/money";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import { noonOf, priceAdjustmentSchema } from "./fields";

export const FREQUENCY_UNITS = { day: "Days", week: "Weeks", month: "Months", year: "Years" } as const;

const frequency = z.object({ interval: z.enum(keysOf(FREQUENCY_UNITS)), count: countField(1, 365) });

export const describeFrequency = (interval: string, count: number): string =>
  count === 1 ? `every ${interval}` : `every ${count} ${interval}s`;

const lineSchema = z.object({
  variantId: shopifyIdField("variant"),
  quantity: countField(1, 1000),
  price: decimalField(3, "25.00"),
  sellingPlanId: z
    .union([z.literal(""), shopifyIdField("selling plan")], "Enter the selling plan's numeric id.")
    .default(""),
  priceChanges: z
    .array(priceAdjustmentSchema.safeExtend({ afterCycle: countField(1, 1000) }))
    .max(2, "Give at most two price changes.")
    .default([]),
});

const REGIONS = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
const isCountry = (code: string): boolean =>
  /^(?!EU|EZ|UN|QO|X[AB]|ZZ)[A-Z]{2}$/.test(code) &&
  REGIONS.of(code) !== undefined &&
  new Intl.Locale("en", { region: code }).region === code;

const MAX_BILLING_AMOUNT = 1_000_000_000;

const addressSchema = z.object({
  firstName: optionalText(100).default(""),
  lastName: requiredText(100),
  address1: requiredText(200),
  address2: optionalText(200).default(""),
  city: requiredText(100),
  provinceCode: optionalText(10).toUpperCase().default(""),
  zip: optionalText(20).default(""),
  countryCode: z
    .string()
    .trim()
    .toUpperCase()
    .refine(isCountry, "Enter a country's two letters, such as US or GB."),
});

export const newContractSchema = z
  .object({
    customerId: shopifyIdField("customer"),
    currency: currencyField,
    lines: z.array(lineSchema).min(1, "Add a line.").max(20),
    billing: frequency,
    delivery: frequency.nullable().default(null).describe("By default, as often as the billing"),
    firstBillingOn: dayField,
    minCycles: countField(1, 1000).nullable().default(null),
    maxCycles: countField(1, 1000).nullable().default(null),
    address: addressSchema.nullable().default(null).describe("Null if nothing is shipped"),
    deliveryPrice: decimalField(3, "5.00").default("0"),
    paymentMethodId: optionalText(200)
      .default("")
      .describe("By default, the customer's first. With none, the contract starts paused"),
    withoutPaymentMethod: z.boolean().default(false),
    importedId: optionalText(100).default("").describe("Its id in the system that it comes from"),
  })
  .superRefine(
    ({ lines, billing, delivery, minCycles, maxCycles, deliveryPrice, currency, ...contract }, check) => {
      const refuse = (path: string, message: string | null | false) =>
        message && check.addIssue({ code: "custom", path: path.split("."), message });
      refuse("deliveryPrice", amountProblem(deliveryPrice, currency));
      for (const [index, { price, priceChanges }] of lines.entries()) {
        refuse(`lines.${index}.price`, amountProblem(price, currency));
        for (const [step, { type, value, afterCycle }] of priceChanges.entries()) {
          refuse(
            `lines.${index}.priceChanges.${step}.value`,
            type !== "percentage" && amountProblem(value, currency),
          );
          refuse(
            `lines.${index}.priceChanges.${step}.afterCycle`,
            afterCycle <= (priceChanges[step - 1]?.afterCycle ?? 0) && "Choose a later cycle.",
          );
        }
      }
      refuse(
        "lines",
        lines
          .reduce((total, { price, quantity }) => total.plus(new Big(price).times(quantity)), new Big(0))
          .gt(MAX_BILLING_AMOUNT) &&
          "These lines add up to more than one billing can charge. Lower a price or a quantity.",
      );
      const fits =
        !delivery || (delivery.interval === billing.interval && billing.count % delivery.count === 0);
      refuse(
        "delivery.count",
        !fits && "A billing must cover a whole number of deliveries, in the same unit.",
      );
      refuse(
        "maxCycles",
        maxCycles !== null &&
          maxCycles < (minCycles ?? 1) &&
          "The most is below the least. Raise the maximum number of cycles, or lower the minimum.",
      );
      refuse(
        "paymentMethodId",
        contract.withoutPaymentMethod &&
          contract.paymentMethodId !== "" &&
          "Give a payment method or do without one, not both.",
      );
    },
    WHEN_FIELDS_VALID,
  );

export type NewContract = z.infer<typeof newContractSchema>;

/** One product line of a shopper's contract. Prices are decimals. */
export type ContractLine = {
  id: string;
  title: string;
  quantity: number;
  price: string;
  productId: string | null;
  variantId: string | null;
  sellingPlanId: string | null;
  /** The price schedule, starting with the base price. Each price applies after the cycle given. */
  prices: { afterCycle: number; price: string }[];
};

export const CONTRACT_STATUSES = ["active", "paused", "cancelled", "expired", "failed"] as const;
export type ContractStatus = "creating" | (typeof CONTRACT_STATUSES)[number];
export type ContractStep = "pause" | "resume" | "cancel" | "expire" | "skip";

export const contractStatusAfter = lifecycle<ContractStatus, ContractStep>({
  creating: {},
  active: { pause: "paused", cancel: "cancelled", expire: "expired", skip: "active" },
  paused: { resume: "active", cancel: "cancelled" },
  failed: { resume: "active", cancel: "cancelled" },
  cancelled: {},
  expired: {},
});

interface ContractState {
  status: ContractStatus;
  minCycles: number | null;
  cyclesBilled: number;
  hasPaymentMethod: boolean;
  nextCycle: number | null;
}

/**
 * Returns the reason that a step cannot be taken on a contract, or null if it can. The minimum number of
 * cycles is checked here because Shopify enforces neither the minimum nor the maximum.
 */
export function whyContractStepRefused(
  { status, minCycles, cyclesBilled, hasPaymentMethod, nextCycle }: ContractState,
  step: ContractStep,
): string | null {
  if (!contractStatusAfter(status, step)) return `This contract is ${status}.`;
  // A contract with no payment method may be cancelled early, since it could never reach its minimum.
  if (step === "cancel" && hasPaymentMethod && cyclesBilled < (minCycles ?? 0))
    return `This contract cannot be cancelled yet. It runs for at least ${plural(minCycles ?? 0, "cycle")}, and ${cyclesBilled} of them ${cyclesBilled === 1 ? "is" : "are"} billed.`;

  return step === "skip" && nextCycle === null ? "No cycle is coming up." : null;
}

/**
 * Returns the scheduled price that a line should now change to. Undefined if no change is due, or if someone
 * has set a price that is not on the schedule.
 */
export function priceChangeDue(
  { price, prices }: ContractLine,
  cyclesBilled: number,
): ContractLine["prices"][number] | undefined {
  const reached = prices.filter(({ afterCycle }) => afterCycle <= cyclesBilled);
  const due = reached.at(-1);
  return due?.price !== price && reached.some((earlier) => earlier.price === price) ? due : undefined;
}

export const linesTotal = (lines: readonly { price: string; quantity: number }[], currency: string): bigint =>
  sumOf(lines, ({ price, quantity }) => parseMoney(price, currency).minor * BigInt(quantity));

/** Describes what a new contract will charge and when, for staff to confirm before it is created. */
export function describeNewContract(
  { lines, currency, billing, firstBillingOn, withoutPaymentMethod, maxCycles }: NewContract,
  biller: string,
): string[] {
  const total = linesTotal(lines, currency);
  return [
    `${biller} charges ${formatMoney(money(total, currency))} ${describeFrequency(billing.interval, billing.count)}, before delivery and tax, from ${formatDay(noonOf(firstBillingOn))}${maxCycles ? `, ${plural(maxCycles, "time")} in all` : ""}.`,
    withoutPaymentMethod
      ? "It starts paused, until someone resumes it."
      : "If the customer has no payment method, it starts paused.",
  ];
}
