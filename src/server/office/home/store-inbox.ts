import { describeMissingScopes } from "@/domain/connection";
import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND, merchantInboxItem } from "@/domain/inbox";
import { amountOf, formatMoney } from "@/domain/money";
import { addDays } from "@/domain/time";
import type { Services } from "@/server/platform/context";

// The inbox items about store billing.

export async function storeInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const listOptions = { include: { merchant: true }, take: MAX_INBOX_ITEMS_PER_KIND };
  const billedByTallyhouse = { block: null, storeBilling: { isOn: true, biller: "tallyhouse" as const } };
  const yesterday = addDays(clock.now(), -1);
  const [storesWithProblems, contracts, balances] = await Promise.all([
    db.storeBilling.findMany({
      where: {
        merchant: billedByTallyhouse,
        OR: [
          { missingScopes: { isEmpty: false } },
          { problem: { not: null }, OR: [{ syncedAt: null }, { syncedAt: { lt: yesterday } }] },
        ],
      },
      ...listOptions,
    }),
    db.storeContract.findMany({
      where: {
        merchant: { storeBilling: { isOn: true } },
        OR: [
          { alert: { not: null } },
          { merchant: billedByTallyhouse, status: "active", nextBillingAt: { lt: yesterday } },
          {
            merchant: billedByTallyhouse,
            attempts: { some: { status: { in: ["creating", "pending"] }, createdAt: { lt: yesterday } } },
          },
        ],
      },
      distinct: "merchantId",
      ...listOptions,
    }),
    db.orderBalance.findMany({
      where: {
        merchant: billedByTallyhouse,
        isSetAside: false,
        OR: [
          { status: { in: ["failed", "scheduled"] }, problem: { not: null } },
          { status: { in: ["scheduled", "collecting"] }, payableAt: { lt: yesterday } },
        ],
      },
      orderBy: { payableAt: "asc" },
      ...listOptions,
    }),
  ]);
  return [
    ...contracts.map((contract) =>
      merchantInboxItem(
        "store_billing",
        contract.merchant,
        contract.alert ?? `The billing of contract ${contract.shopifyId} has been held up for over a day.`,
      ),
    ),
    ...storesWithProblems.map((store) =>
      merchantInboxItem(
        "store_billing",
        store.merchant,
        store.missingScopes.length > 0
          ? describeMissingScopes(store.missingScopes)
          : `The store cannot be read. ${store.problem}`,
      ),
    ),
    ...balances.map((balance) =>
      merchantInboxItem(
        "store_balance",
        balance.merchant,
        `${formatMoney(amountOf(balance))} of order ${balance.orderName} is not collected. ${balance.problem ?? ""}`.trim(),
      ),
    ),
  ];
}
