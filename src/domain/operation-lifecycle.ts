import { lifecycle } from "./lifecycle";

export const OPERATION_STATUSES = [
  "queued",
  "sending",
  "unknown",
  "failed",
  "succeeded",
  "dismissed",
] as const;
export type OperationStatus = (typeof OPERATION_STATUSES)[number];

export type OperationStep =
  "send" | "succeed" | "fail" | "lose" | "resend" | "find" | "confirm" | "do_by_hand" | "dismiss";

/**
 * Returns an operation's status after a step, or null if the step is not allowed. `resend` is only for
 * idempotent calls, and `do_by_hand` only for changes that can also be made in the shop's admin. Only a
 * person takes the steps `do_by_hand`, `confirm` and `dismiss`.
 */
export const operationStatusAfter = lifecycle<OperationStatus, OperationStep>({
  queued: { send: "sending", dismiss: "dismissed" },
  sending: { succeed: "succeeded", fail: "failed", lose: "unknown" },
  // Shopify's reply can still arrive after the sweep has marked the outcome unknown.
  unknown: {
    find: "succeeded",
    succeed: "succeeded",
    fail: "failed",
    resend: "sending",
    confirm: "succeeded",
    dismiss: "dismissed",
  },
  failed: { resend: "sending", do_by_hand: "succeeded", dismiss: "dismissed" },
  succeeded: {},
  dismissed: {},
});

/**
 * Returns the step by which a person records that an operation took effect, or null if the status allows
 * none.
 */
export function confirmingStep(status: OperationStatus, canBeDoneByHand = false): OperationStep | null {
  const step = canBeDoneByHand && status === "failed" ? "do_by_hand" : "confirm";
  return operationStatusAfter(status, step) && step;
}
