import { z } from "zod";
import { buyerFromTerms } from "@/domain/add-ons/catalog";
import { addOnSchema, bundleSchema, LICENCES, selectionSchema } from "@/domain/add-ons/definitions";
import { VIOLATION_CODES } from "@/domain/add-ons/violations";
import { keysOf } from "@/domain/collections";
import { orNotFound } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import { agreementAt } from "@/domain/merchants/agreement";
import { parseMoney, toDecimal } from "@/domain/money";
import { storedTerms } from "@/domain/plans/terms";
import { loadAddOnCatalog, quoteAddOns } from "@/server/accounts/add-ons";
import { loadMerchantsByDomain } from "@/server/accounts/merchants";
import { requireCatalogPlan } from "@/server/channels/offers";
import { type Endpoint, endpoint } from "./endpoint";
import { entitlementsResource } from "./resources";

const amount = z.string().describe("A decimal");

const lineResource = z.object({
  addOn: z.string(),
  name: z.string(),
  bundle: z.object({ handle: z.string(), name: z.string() }).nullable(),
  quantity: z.number(),
  licence: z.enum(keysOf(LICENCES)),
  expiresAfterDays: z.number().nullable(),
  recurs: z.boolean().describe("Part of the base fee. Otherwise it is billed once"),
  listed: amount,
  amount: amount.describe("Its share of the bundle's price"),
  ...entitlementsResource.shape,
});

export const ADD_ON_ENDPOINTS: Endpoint[] = [
  endpoint({
    method: "GET",
    path: "bundles",
    summary: "List the bundles and the add-ons on offer",
    answer: z.object({
      bundles: z.array(z.object(bundleSchema.shape)),
      addOns: z.array(z.object({ ...addOnSchema.shape, available: z.number().nullable() })),
    }),
    async run({ db, clock }) {
      const { addOns, bundles } = await loadAddOnCatalog(db, clock.now());
      const exact = (decimal: string, currency: string) => toDecimal(parseMoney(decimal, currency));
      return {
        bundles: bundles
          .filter(({ archived }) => !archived)
          .map((each) => {
            const { pricing, currency } = each;
            return {
              ...bundleSchema.parse(each),
              pricing:
                pricing.kind === "flat" ? { ...pricing, amount: exact(pricing.amount, currency) } : pricing,
            };
          }),
        addOns: addOns
          .filter(({ archived }) => !archived)
          .map((each) => ({
            ...addOnSchema.parse(each),
            price: exact(each.price, each.currency),
            available: each.available,
          })),
      };
    },
  }),
  endpoint({
    method: "POST",
    path: "bundles/resolve",
    summary:
      "Price a selection of bundles and add-ons, and list every rule that it breaks. Nothing is reserved",
    body: z.strictObject({
      ...selectionSchema.omit({ fingerprint: true }).shape,
      merchant: requiredText(253)
        .toLowerCase()
        .optional()
        .describe("A domain. What the merchant holds then counts"),
      plan: requiredText(100)
        .optional()
        .describe("The id or exact name of the plan that it goes with. By default, the merchant's"),
    }),
    answer: z.object({
      valid: z.boolean(),
      violations: z.array(
        z.object({ code: z.enum(VIOLATION_CODES), subject: z.string(), message: z.string() }),
      ),
      currency: z.string(),
      lines: z.array(lineResource),
      price: z.object({ recurring: amount.describe("For each billing interval"), once: amount }),
      entitlements: entitlementsResource,
      fingerprint: z.string(),
    }),
    async run({ db, clock }, { body: { merchant: domain, plan, ...selection } }) {
      const merchant = domain
        ? orNotFound((await loadMerchantsByDomain(db, [domain]))[0], "merchant")
        : undefined;
      const terms = plan
        ? storedTerms((await requireCatalogPlan(db, plan)).terms)
        : merchant && agreementAt(merchant.agreements, clock.now())?.terms;
      const { recurring, once, ...quote } = await quoteAddOns(db, clock.now(), {
        selection,
        merchantId: merchant?.id,
        ...buyerFromTerms(terms),
      });
      return {
        valid: quote.violations.length === 0,
        ...quote,
        price: { recurring: toDecimal(recurring), once: toDecimal(once) },
      };
    },
  }),
];
