import type { Looks } from "@/components/status-badges";
import { SUBSCRIPTION_LOOKS } from "@/components/status-badges";
import type { BalanceStatus } from "@/domain/store-billing/balance-lifecycle";
import type { ContractStatus } from "@/domain/store-billing/contract";
import type { ContractBillingAttempt } from "@/domain/store-billing/dunning";
import type { StoredContract } from "@/server/store/contracts";

export const CONTRACT_LOOKS: Looks<Exclude<ContractStatus, "creating"> | "retrying"> = {
  active: { label: "Active", tone: "good" },
  retrying: { label: "Retrying", tone: "warn" },
  paused: { label: "Paused", tone: "neutral" },
  failed: { label: "Failed", tone: "bad" },
  cancelled: { label: "Cancelled", tone: "neutral" },
  expired: { label: "Expired", tone: "neutral" },
};

export const lookOfContract = ({ status, retryAt }: StoredContract) =>
  status === "creating" ? SUBSCRIPTION_LOOKS.creating : CONTRACT_LOOKS[retryAt ? "retrying" : status];

export const ATTEMPT_LOOKS: Looks<ContractBillingAttempt["status"]> = {
  creating: { label: "Sending", tone: "info" },
  pending: { label: "At the bank", tone: "info" },
  challenged: { label: "Awaiting the shopper", tone: "warn" },
  succeeded: { label: "Paid", tone: "good" },
  failed: { label: "Failed", tone: "bad" },
};

export const BALANCE_LOOKS: Looks<BalanceStatus> = {
  scheduled: { label: "Scheduled", tone: "neutral" },
  collecting: { label: "Collecting", tone: "info" },
  collected: { label: "Collected", tone: "good" },
  failed: { label: "Failed", tone: "bad" },
  paid_elsewhere: { label: "Paid another way", tone: "good" },
  cancelled: { label: "Cancelled", tone: "neutral" },
};
