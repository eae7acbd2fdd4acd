import { cancelPricing, reportFee, reportUnits } from "@/server/app-pricing/operations";
import { chargeOnce, chargeUsage } from "@/server/charges/operations";
import {
  billCycle,
  changeStatus,
  concludeContract,
  createContract,
  publishNextDate,
  repriceLine,
  skipCycle,
  tagOrder,
} from "@/server/contracts/operations";
import { sendCredit } from "@/server/credits/operations";
import { markOrderPaid, noteOnOrder } from "@/server/payments/operations";
import type { Operation } from "@/server/platform/generated/client";
import { collectBalance, createSellingPlan } from "@/server/pre-orders/operations";
import { cancel, create, extend, publishPlan, raise } from "@/server/subscriptions/operations";
import { type BoundKind, binder } from "./operation-kind";

const KINDS = new Map([
  binder(create),
  binder(cancel),
  binder(extend),
  binder(raise),
  binder(publishPlan),
  binder(chargeOnce),
  binder(chargeUsage),
  binder(sendCredit),
  binder(cancelPricing),
  binder(reportFee),
  binder(reportUnits),
  binder(markOrderPaid),
  binder(noteOnOrder),
  binder(createContract),
  binder(changeStatus),
  binder(concludeContract),
  binder(skipCycle),
  binder(billCycle),
  binder(repriceLine),
  binder(publishNextDate),
  binder(tagOrder),
  binder(createSellingPlan),
  binder(collectBalance),
]);

export function kindOf(operation: Operation): BoundKind {
  const bind = KINDS.get(operation.kind);
  if (!bind) throw new Error(`No operation is called ${operation.kind}`);
  return bind(operation);
}
