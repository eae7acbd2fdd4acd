// The inbox items about merchants who do not pay for a plan yet.
import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import { isOpenOffer } from "@/domain/subscriptions/lifecycle";
import { addDays, formatDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";

const TRIAL_NOTICE_DAYS = 7;
/**
 * A merchant with no plan stays in the inbox for this many days. After that, the merchant list's filter finds
 * them, and a reconciliation raises a finding if they use the app.
 */
const NO_PLAN_DAYS = 30;

export async function planInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const now = clock.now();
  const lately = addDays(now, -NO_PLAN_DAYS);
  const [ending, planless] = await Promise.all([
    db.merchant.findMany({
      where: {
        block: null,
        trialEndsAt: { gt: now, lte: addDays(now, TRIAL_NOTICE_DAYS) },
      },
      orderBy: { trialEndsAt: "asc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    }),
    db.merchant.findMany({
      where: {
        billingStartsAt: null,
        block: null,
        OR: [{ trialEndsAt: null, createdAt: { gt: lately } }, { trialEndsAt: { gt: lately, lte: now } }],
      },
      include: { subscriptions: { where: { status: "pending" } } },
      orderBy: { createdAt: "desc" },
      take: MAX_INBOX_ITEMS_PER_KIND,
    }),
  ]);
  return [
    ...ending.map((merchant) => {
      const next =
        merchant.billingStartsAt && !merchant.billingEndsAt
          ? "Paid periods follow."
          : "No plan is chosen yet.";
      return {
        ...inboxMerchantFields(merchant),
        kind: "trial_ending" as const,
        detail: `It ends on ${formatDay(merchant.trialEndsAt ?? now)}. ${next}`,
      };
    }),
    ...planless.map((merchant) => {
      const offer = merchant.subscriptions.find((subscription) => isOpenOffer(subscription, now));
      return {
        ...inboxMerchantFields(merchant),
        kind: "no_plan" as const,
        detail: `Added on ${formatDay(merchant.createdAt)}, and not being billed.${offer ? ` The offer of ${offer.name} awaits their answer.` : ""}`,
      };
    }),
  ];
}
