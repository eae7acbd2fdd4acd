import { describeMissingScopes } from "@/domain/connection";
import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND, merchantInboxItem } from "@/domain/inbox";
import { amountOf, formatMoney } from "@/domain/money";
import { addDays } from "@/domain/time";
import type { Services } from "@/server/platform/context";

// The inbox's items about shoppers paying merchants.

export async function storeInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const some = { include: { merchant: true }, take: MAX_INBOX_ITEMS_PER_KIND };
  const isOurs = { block: null, storeBilling: { isOn: true, biller: "tallyhouse" as const } };
  const yesterday = addDays(clock.now(), -1);
  const [lacking, contracts, balances] = await Promise.all([
    db.storeBilling.findMany({
      where: {
        merchant: isOurs,
        OR: [
          { missingScopes: { isEmpty: false } },
          { problem: { not: null }, OR: [{ syncedAt: null }, { syncedAt: { lt: yesterday } }] },
        ],
      },
      ...some,
    }),
    db.storeContract.findMany({
      where: {
        merchant: { storeBilling: { isOn: true } },
        OR: [
          { alert: { not: null } },
          { merchant: isOurs, status: "active", nextBillingAt: { lt: yesterday } },
          {
            merchant: isOurs,
            attempts: { some: { status: { in: ["creating", "pending"] }, createdAt: { lt: yesterday } } },
          },
        ],
      },
      distinct: "merchantId",
      ...some,
    }),
    db.orderBalance.findMany({
      where: {
        merchant: isOurs,
        isSetAside: false,
        OR: [
          { status: { in: ["failed", "scheduled"] }, problem: { not: null } },
          { status: { in: ["scheduled", "collecting"] }, payableAt: { lt: yesterday } },
        ],
      },
      orderBy: { payableAt: "asc" },
      ...some,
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
    ...lacking.map((store) =>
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
