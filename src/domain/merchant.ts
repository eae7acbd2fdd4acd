import { z } from "zod";
import { dayField, emailField, optionalText, reasonField, requiredText } from "./fields";
import { termsSchema } from "./plans/terms";

export const SHOP_DOMAIN = /^[a-z0-9][a-z0-9-]{0,62}\.myshopify\.com$/;

/** Takes what staff have at hand: "acme", "Acme.myshopify.com", the shop's address or its admin link. */
function toShopDomain(typed: string): string {
  const bare = typed.replace(/^https?:\/\//, "");
  const host = /^admin\.shopify\.com\/store\/([^/?#]+)/.exec(bare)?.[1] ?? bare.replace(/[/?#].*$/, "");
  return host.includes(".") ? host : `${host}.myshopify.com`;
}

export const shopDomainField = z
  .string()
  .trim()
  .toLowerCase()
  .max(500)
  .overwrite(toShopDomain)
  .regex(SHOP_DOMAIN, "Enter the shop's myshopify.com domain.");

export const merchantDetailsSchema = z.object({
  name: requiredText(200),
  email: z.union([z.literal(""), emailField], "Enter an e-mail address."),
  shopId: z
    .string()
    .trim()
    .overwrite((id) => id.replace(/^gid:\/\/(shopify|partners)\/Shop\//, ""))
    .regex(/^\d{0,20}$/, "Enter the shop's numeric id."),
});

/** The day that Tallyhouse starts to bill a merchant, and the day their trial ends if it is not the plan's. */
const billingStartFields = { startsOn: dayField, trialEndsOn: z.union([z.literal(""), dayField]) };

export const newMerchantSchema = merchantDetailsSchema.extend({
  domain: shopDomainField,
  /** Blank for a merchant who has no plan yet. */
  planId: z.union([z.literal(""), z.uuid()]),
  ...billingStartFields,
});

export const newAgreementSchema = z.object({
  planId: z.uuid("Choose a plan."),
  /** Negotiated terms, in place of the plan's own. */
  terms: termsSchema.optional(),
  reason: optionalText(500),
  ...billingStartFields,
});

export const billingDatesSchema = z.object({
  startsOn: dayField,
  trialEndsOn: dayField,
  reason: reasonField,
});

export const noteField = requiredText(5000);

export const MERCHANT_STATUSES = [
  "active",
  "trial",
  "scheduled",
  "no_plan",
  "frozen",
  "cancelled",
  "uninstalled",
] as const;
export type MerchantStatus = (typeof MERCHANT_STATUSES)[number];

/** What decides a merchant's status at any moment. */
export interface Standing {
  /** What Shopify says stands in the way, whatever the plan. */
  block: "frozen" | "uninstalled" | null;
  trialEndsAt: Date | null;
  billingStartsAt: Date | null;
  /** When the last plan ends, if no other follows it. */
  billingEndsAt: Date | null;
}

export function merchantStatus(
  { block, trialEndsAt, billingStartsAt, billingEndsAt }: Standing,
  now: Date,
): MerchantStatus {
  if (block) return block;
  if (billingStartsAt && now < billingStartsAt) return "scheduled";
  if (trialEndsAt && now < trialEndsAt) return "trial";
  if (!billingStartsAt) return "no_plan";
  return billingEndsAt && billingEndsAt <= now ? "cancelled" : "active";
}
