import { z } from "zod";
import { countField, idempotencyKeyField, reasonField, requiredText } from "@/domain/fields";
import type { MerchantStatus } from "@/domain/merchants/merchant";

export const usageFields = {
  key: idempotencyKeyField,
  meter: requiredText(64),
  quantity: countField(1, 1_000_000_000),
};

export const trialLimitSchema = z.object({
  meter: usageFields.meter,
  limit: countField(1, 1_000_000_000),
  reason: reasonField,
});

export const GATE_REASONS = [
  "within_limit",
  "overage",
  "trial_limit",
  "trial_ended",
  "no_plan",
  "cancelled",
  "frozen",
  "uninstalled",
  "not_in_plan",
] as const;

export interface GateAnswer {
  allowed: boolean;
  reason: (typeof GATE_REASONS)[number];
  /** The units used in this period or trial, including this call's units if they were allowed. */
  used: number;
  limit: number;
  /** The units used beyond the limit. */
  overage: number;
}

interface GateState {
  status: MerchantStatus;
  hadTrial: boolean;
  used: number;
  /** Undefined if the plan has no such meter. */
  limit: number | undefined;
}

function refusalOf(
  { status, hadTrial, used, limit }: GateState,
  quantity: number,
): GateAnswer["reason"] | null {
  if (status === "scheduled") return "no_plan";
  if (status === "no_plan" && hadTrial) return "trial_ended";
  if (status !== "active" && status !== "trial") return status;
  if (limit === undefined) return "not_in_plan";
  return status === "trial" && used + quantity > limit ? "trial_limit" : null;
}

/**
 * Decides whether a merchant may use `quantity` more units. The whole quantity is allowed or refused. A trial
 * stops at its limit, and a paid plan continues into overage.
 */
export function decideGate(state: GateState, quantity: number): GateAnswer {
  const limit = state.limit ?? 0;
  const refusal = refusalOf(state, quantity);
  if (refusal) return { allowed: false, reason: refusal, used: state.used, limit, overage: 0 };
  const used = state.used + quantity;
  const overage = Math.max(0, used - limit);
  return { allowed: true, reason: overage > 0 ? "overage" : "within_limit", used, limit, overage };
}
