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
 * `resend` is open only to a call that Shopify does once however often it comes, and `do_by_hand` to what the
 * shop's admin can do too. That, `confirm` and `dismiss` are a person's.
 */
export const operationStatusAfter = lifecycle<OperationStatus, OperationStep>({
  queued: { send: "sending", dismiss: "dismissed" },
  sending: { succeed: "succeeded", fail: "failed", lose: "unknown" },
  // A reply can still come after the sweep has given up on it.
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

/** The step by which a person says that it happened, or null where they cannot. */
export function confirmingStep(status: OperationStatus, canBeDoneByHand = false): OperationStep | null {
  const step = canBeDoneByHand && status === "failed" ? "do_by_hand" : "confirm";
  return operationStatusAfter(status, step) && step;
}
