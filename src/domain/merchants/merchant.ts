import { z } from "zod";
import { selectionSchema } from "@/domain/add-ons/definitions";
import { keysOf } from "@/domain/collections";
import { dayField, emailField, optionalText, reasonField, requiredText } from "@/domain/fields";
import { termsSchema } from "@/domain/plans/terms";
import type { Platform } from "./platforms";
import { PLATFORMS } from "./platforms";

export const SHOP_DOMAIN = /^[a-z0-9][a-z0-9-]{0,62}\.myshopify\.com$/;

/**
 * Derives a myshopify.com domain from what staff type: "acme", the domain, the shop's URL or its admin link.
 */
function toShopDomain(typed: string): string {
  const bare = typed.replace(/^https?:\/\//, "");
  const host = /^admin\.shopify\.com\/store\/([^/?#]+)/.exec(bare)?.[1] ?? bare.replace(/[/?#].*$/, "");
  return host.includes(".") ? host : `${host}.myshopify.com`;
}

const NOT_A_SHOP = "Enter the shop's myshopify.com domain.";
const typedDomain = z.string().trim().toLowerCase().max(500);

export const shopDomainField = typedDomain.overwrite(toShopDomain).regex(SHOP_DOMAIN, NOT_A_SHOP);

export const HOST_NAME = /^(?=.{1,253}$)([a-z0-9][a-z0-9-]{0,62}\.)+[a-z][a-z0-9-]{1,62}$/;

export function domainProblem(platform: Platform, domain: string): string | null {
  if (platform === "shopify") return SHOP_DOMAIN.test(domain) ? null : NOT_A_SHOP;
  return HOST_NAME.test(domain) && !domain.endsWith(".myshopify.com")
    ? null
    : "Enter the store's own domain, such as shop.example.";
}

export const merchantDetailsSchema = z.object({
  name: requiredText(200),
  email: z.union([z.literal(""), emailField], "Enter an e-mail address."),
  shopId: z
    .string()
    .trim()
    .overwrite((id) => id.replace(/^gid:\/\/(shopify|partners)\/Shop\//, ""))
    .regex(/^\d{0,20}$/, "Enter the shop's numeric id."),
});

/**
 * The day that Tallyhouse starts to bill a merchant, and the day their trial ends (blank for the plan's
 * trial).
 */
const billingStartFields = { startsOn: dayField, trialEndsOn: z.union([z.literal(""), dayField]) };

export const newMerchantSchema = merchantDetailsSchema
  .extend({
    platform: z.enum(keysOf(PLATFORMS)).default("shopify"),
    domain: typedDomain.overwrite(toShopDomain),
    /** Blank for a merchant who has no plan yet. */
    planId: z.union([z.literal(""), z.uuid()]),
    ...billingStartFields,
  })
  .superRefine(({ platform, domain, shopId }, check) => {
    const message = domainProblem(platform, domain);
    if (message) check.addIssue({ code: "custom", path: ["domain"], message });
    if (shopId && platform !== "shopify")
      check.addIssue({
        code: "custom",
        path: ["shopId"],
        message: "Only a Shopify shop has a shop id. Leave this blank.",
      });
  });

export const newAgreementSchema = z.object({
  planId: z.uuid("Choose a plan."),
  /** Negotiated terms, in place of the plan's own. */
  terms: termsSchema.optional(),
  /** The selected add-ons. Only for a merchant who is billed directly. */
  extras: selectionSchema.optional(),
  reason: optionalText(500),
  ...billingStartFields,
});

export const billingDatesSchema = z.object({
  startsOn: dayField,
  trialEndsOn: dayField,
  reason: reasonField,
});

export const billingEndSchema = z.object({ endsOn: dayField, reason: reasonField });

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

/** The fields that determine a merchant's status at any moment. */
export interface MerchantStatusFields {
  /** A state reported by Shopify that overrides the status, whatever the plan. */
  block: "frozen" | "uninstalled" | null;
  trialEndsAt: Date | null;
  billingStartsAt: Date | null;
  /** When the last plan ends, if no other follows it. */
  billingEndsAt: Date | null;
}

export function merchantStatus(
  { block, trialEndsAt, billingStartsAt, billingEndsAt }: MerchantStatusFields,
  now: Date,
): MerchantStatus {
  if (block) return block;
  if (billingStartsAt && now < billingStartsAt) return "scheduled";
  if (trialEndsAt && now < trialEndsAt) return "trial";
  if (!billingStartsAt) return "no_plan";
  return billingEndsAt && billingEndsAt <= now ? "cancelled" : "active";
}
