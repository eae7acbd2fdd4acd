import { type OperationRequest, type OperationSteps, performOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";
import { syncOrRefuse } from "./sync-merchant";

/**
 * Makes a write to Shopify for a person or the app. It syncs the shop first, so that the request is checked
 * against what Shopify holds now. A repeated key returns the first result, and causes no sync.
 */
export function syncAndPerform<Input>(
  ctx: Context,
  request: OperationRequest,
  steps: OperationSteps<Input>,
): Promise<Operation> {
  return performOperation(ctx, request, {
    ...steps,
    async before() {
      await syncOrRefuse(ctx, request.merchantId);
      await steps.before?.();
    },
  });
}
