import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { countField } from "@/domain/fields";
import type { LabelledValues } from "@/domain/labelled-values";
import { plural } from "@/domain/text";

export const BILLERS = { app: "The app", tallyhouse: "Tallyhouse" } as const;
export const FINAL_DUNNING_ACTIONS = {
  pause: "Pause the subscription",
  cancel: "Cancel the subscription",
} as const;

export const storeSettingsSchema = z.object({
  isOn: z.boolean(),
  biller: z.enum(keysOf(BILLERS)),
  retryDays: z.array(countField(1, 30)).max(8, "Retry at most 8 times."),
  lastResort: z.enum(keysOf(FINAL_DUNNING_ACTIONS)),
});

export type StoreSettings = z.infer<typeof storeSettingsSchema>;

export const DEFAULT_STORE_SETTINGS: StoreSettings = {
  isOn: false,
  biller: "app",
  retryDays: [1, 3, 5],
  lastResort: "pause",
};

export function describeStoreSettings({
  isOn,
  biller,
  retryDays,
  lastResort,
}: StoreSettings): LabelledValues {
  return {
    "Store billing": isOn ? "On" : "Off",
    "Billed by": BILLERS[biller],
    Retries:
      retryDays.length > 0 ? `After ${retryDays.map((days) => plural(days, "day")).join(", then ")}` : "None",
    "At last": FINAL_DUNNING_ACTIONS[lastResort],
  };
}

/** The access scopes that contracts and pre-orders need. Each feature works without the other's scopes. */
export const STORE_SCOPES = {
  contracts: [
    "write_own_subscription_contracts",
    "read_customers",
    "read_customer_payment_methods",
    "write_orders",
  ],
  preOrders: [
    "write_products",
    "write_purchase_options",
    "read_payment_terms",
    "write_payment_mandate",
    "read_orders",
  ],
};
