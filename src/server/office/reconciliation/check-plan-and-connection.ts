import { CONNECTION_STATES, type ConnectionState } from "@/domain/connection";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { discountedBaseFee } from "@/domain/subscriptions/proration";
import { continuingSubscription, type StoredSubscription } from "@/server/accounts/merchants";
import type { Discrepancy, ReconciliationData } from "./reconciliation-data";

const DEAD_TOKEN: ConnectionState[] = ["no_token", "unauthorized", "forbidden"];

/** Yields the problems with a merchant's subscription or connection, regardless of what was charged. */
export function* checkPlanAndConnection({ billing, isInUse }: ReconciliationData): Generator<Discrepancy> {
  const { merchant, install, subscriptions } = billing;
  const live = subscriptions.filter(isLive);
  const running = continuingSubscription(billing);
  const describeSubscription = ({ name, terms }: StoredSubscription) => `${name}, ${describeBaseFee(terms)}`;
  for (const each of live) {
    const about = { subjectId: each.id, ours: describeSubscription(each), stake: discountedBaseFee(each) };
    if (each.isMissing)
      yield { ...about, kind: "plan_missing", theirs: "Shopify shows no such subscription." };
    if (each.test && install?.syncedAt && !install.isDevelopment)
      yield {
        ...about,
        kind: "test_on_live_shop",
        theirs: "It is a test, and the shop is not a development store.",
      };
  }
  const [contract, legacy] = [live.find((each) => each.contract), live.find((each) => !each.contract)];
  if (contract && legacy)
    yield {
      kind: "both_modes",
      subjectId: legacy.id,
      stake: discountedBaseFee(legacy),
      ours: `${describeSubscription(running ?? contract)} is in force.`,
      theirs: `${describeSubscription(contract)} through App Pricing, and ${describeSubscription(legacy)} through the Billing API.`,
    };
  if (merchant.restoreHold === "held")
    yield {
      kind: "restored",
      subjectId: merchant.id,
      stake: null,
      ours: "The backup may lack reports that were sent after it.",
      theirs: "The cycle or the plan has changed since, and the old meters can no longer be read.",
    };
  if (isInUse)
    yield {
      kind: "no_plan",
      subjectId: merchant.id,
      stake: null,
      ours: "The app has recorded usage in the last 7 days.",
      theirs: "No subscription, and no trial.",
    };
  if (install && DEAD_TOKEN.includes(install.state))
    yield {
      kind: "dead_token",
      subjectId: merchant.id,
      stake: running ? discountedBaseFee(running) : null,
      ours: running ? describeSubscription(running) : "Installed, with no plan.",
      theirs: install.stateDetail ?? CONNECTION_STATES[install.state].label,
    };
}
