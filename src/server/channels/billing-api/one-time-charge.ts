import { randomUUID } from "node:crypto";
import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField, optionalText } from "@/domain/fields";
import { formatMoney, parseMoney } from "@/domain/money";
import { oneTimeChargeSchema } from "@/domain/subscriptions/offer";
import { merchantIdInput } from "@/server/accounts/merchants";
import { addCharge } from "@/server/books/charges";
import { refuseIfParked } from "@/server/books/ledger";
import { returnUrlFor } from "@/server/channels/subscriptions";
import { syncAndPerform } from "@/server/channels/sync";
import { type OperationDraft, refuseWhileUnsettled } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import { oneTimeChargeOperation } from "./operations";

export const oneTimeChargeInput = merchantIdInput.extend({
  key: idempotencyKeyField,
  charge: oneTimeChargeSchema,
  reason: optionalText(500).default(""),
});

/** Stores a one-time charge, and returns the draft of the operation that will send it. */
export async function draftOneTimeCharge(
  tx: Tx,
  ctx: Context,
  ids: { id: string; merchantId: string; invoiceId?: string },
  charge: z.infer<typeof oneTimeChargeSchema>,
): Promise<OperationDraft<z.infer<typeof oneTimeChargeOperation.input>>> {
  const { id } = ids;
  // Shopify keeps no idempotency key or return URL on a purchase. If the reply is lost, the purchase is found
  // by the reference in its name.
  const name = `${charge.name} (ref. ${id.slice(0, 8).toUpperCase()})`;
  const price = parseMoney(charge.amount, charge.currency);
  await addCharge(tx, {
    ...charge,
    ...ids,
    name,
    amount: price.minor,
    kind: "one_time",
    status: "creating",
    isOurs: true,
    createdAt: ctx.clock.now(),
  });
  return {
    kind: oneTimeChargeOperation,
    input: { ...charge, name, returnUrl: returnUrlFor(ctx, id) },
    subjectId: id,
    summary: `${charge.test ? "Test" : "One-time"} charge of ${formatMoney(price)} for ${name}`,
  };
}

/**
 * Creates a one-time charge at Shopify. Nothing is charged until the merchant approves it through the link.
 */
export async function makeOneTimeCharge(
  ctx: Context,
  { merchantId, key, charge, reason }: z.infer<typeof oneTimeChargeInput>,
): Promise<Charge> {
  const { subjectId } = await syncAndPerform(
    ctx,
    { merchantId, key, request: ["charge", charge] },
    {
      async draft(tx, { merchant }) {
        if (merchant.billingMode === "app_pricing")
          throw new Refusal(
            "conflict",
            "App Pricing has no one-time charges. Add a line to the next invoice instead.",
          );
        await refuseIfParked(tx, merchantId);
        await refuseWhileUnsettled(tx, merchantId, oneTimeChargeOperation.name);
        return { ...(await draftOneTimeCharge(tx, ctx, { id: randomUUID(), merchantId }, charge)), reason };
      },
    },
  );
  return ctx.db.charge.findUniqueOrThrow({ where: { id: subjectId ?? "" } });
}
