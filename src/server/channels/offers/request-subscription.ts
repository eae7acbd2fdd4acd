import { randomUUID } from "node:crypto";
import { z } from "zod";
import { selectionSchema } from "@/domain/add-ons/definitions";
import { linesMatchSelection, selectionToKeepAddOns } from "@/domain/add-ons/lines";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField, optionalText, requiredText } from "@/domain/fields";
import { grantsOf } from "@/domain/merchants/grants";
import { termsSchema } from "@/domain/plans/terms";
import { isOpenOffer } from "@/domain/subscriptions/lifecycle";
import { offerSchema } from "@/domain/subscriptions/offer";
import { trialDaysToOffer } from "@/domain/subscriptions/trial";
import {
  type Billing,
  continuingSubscription,
  loadMerchant,
  type StoredSubscription,
} from "@/server/accounts/merchants";
import { picksPlanAtShopify } from "@/server/channels/pricing-contracts";
import { offerOperation } from "@/server/channels/subscriptions";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Plan } from "@/server/platform/generated/client";
import { sendOffer } from "./offer-plan";

export const subscriptionRequest = z.object({
  plan: requiredText(100).describe("A plan's id or exact name"),
  discountCode: optionalText(40).toUpperCase().default(""),
  test: z.boolean().optional().describe("By default true for a development store"),
  replacement: offerSchema.shape.replacement.default("standard"),
  extras: selectionSchema
    .optional()
    .describe("Add-ons and bundles. By default, the merchant keeps those that recur"),
  key: idempotencyKeyField.optional(),
});

/** Thrown to stop an offer when the merchant is already on the requested plan. */
class AlreadyActive extends Error {
  constructor(readonly subscriptionId: string) {
    super("Already active");
  }
}

export async function requireCatalogPlan(db: Tx, idOrName: string): Promise<Plan> {
  const plan = await db.plan.findFirst({
    where: {
      archived: false,
      ...(z.uuid().safeParse(idOrName).success ? { id: idOrName } : { name: idOrName }),
    },
  });
  if (!plan) throw new Refusal("invalid", "No plan on offer has this id or name.", "plan");
  return plan;
}

/**
 * Offers a catalog plan at the app's request, and returns the subscription's id. Asking again returns the
 * same open offer, or the subscription in force if the merchant is already on that plan.
 */
export async function requestSubscription(
  ctx: Context,
  merchantId: string,
  { key = randomUUID(), ...request }: z.infer<typeof subscriptionRequest>,
): Promise<string> {
  const { db, clock } = ctx;
  if (await picksPlanAtShopify(db, await loadMerchant(db, merchantId)))
    throw new Refusal(
      "conflict",
      "This merchant picks a plan on Shopify's pricing page. Call POST merchants/{domain}/sync when they return.",
    );
  const plan = await requireCatalogPlan(db, request.plan);
  const listed = termsSchema.parse(plan.terms);
  const code = request.discountCode
    ? await db.discountCode.findUnique({ where: { code: request.discountCode } })
    : null;
  const isTest = ({ install }: Billing) => request.test ?? install?.isDevelopment ?? false;
  const isSame = (subscription: StoredSubscription, billing: Billing) =>
    subscription.planId === plan.id &&
    !subscription.isCustom &&
    (!request.extras || linesMatchSelection(request.extras, subscription.addOns)) &&
    subscription.test === isTest(billing) &&
    (!request.discountCode || subscription.discountCodeId === code?.id);

  const offerFor = (billing: Billing) => {
    const current = continuingSubscription(billing);
    const hasRunOut = grantsOf(billing.merchant.agreements).some(
      (grant) =>
        grant.until !== null &&
        grant.until <= clock.now() &&
        current?.addOns.some(({ id, recurs }) => id === grant.line.id && !recurs),
    );
    if (current && isSame(current, billing) && !(request.extras && hasRunOut))
      throw new AlreadyActive(current.id);
    const trialDays = trialDaysToOffer(billing.merchant.trialEndsAt, listed.trialDays, clock.now());
    return offerSchema.parse({
      ...request,
      planId: plan.id,
      extras: request.extras ?? (current && selectionToKeepAddOns(current)),
      name: plan.name,
      terms: { ...listed, trialDays },
      discount: null,
      test: isTest(billing),
    });
  };
  const existing = async (tx: Tx, billing: Billing) => {
    const waiting = billing.subscriptions.findLast(
      (each) => each.status === "creating" || (isOpenOffer(each, clock.now()) && each.confirmationUrl),
    );
    if (!waiting || !isSame(waiting, billing) || waiting.replacement !== request.replacement) return null;
    return tx.operation.findFirst({
      where: {
        merchantId,
        subjectId: waiting.id,
        kind: offerOperation.name,
        status: { in: ["queued", "sending", "succeeded"] },
      },
    });
  };

  try {
    const { subjectId } = await sendOffer(
      ctx,
      { merchantId, key, request: ["subscribe", request] },
      { offerFor, existing },
    );
    return subjectId ?? "";
  } catch (error) {
    if (error instanceof AlreadyActive) return error.subscriptionId;
    throw error;
  }
}
