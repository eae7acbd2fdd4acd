import { describeMissingScopes } from "@/domain/connection";
import type { InboxItem, PlainKind } from "@/domain/inbox";
import { PER_KIND } from "@/domain/inbox";
import { amountOf, formatMoney } from "@/domain/money";
import { addDays } from "@/domain/time";
import { WITH_MERCHANT } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";

// The inbox's items about shoppers paying merchants.

export async function storeInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const some = { include: WITH_MERCHANT, take: PER_KIND };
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
  const item = (
    kind: PlainKind,
    { merchantId, merchant }: { merchantId: string; merchant: { name: string } },
    detail: string,
  ): InboxItem => ({ kind, merchantId, merchantName: merchant.name, detail });
  return [
    ...contracts.map((contract) =>
      item(
        "store_billing",
        contract,
        contract.alert ?? `The billing of contract ${contract.shopifyId} has been held up for over a day.`,
      ),
    ),
    ...lacking.map((store) =>
      item(
        "store_billing",
        store,
        store.missingScopes.length > 0
          ? describeMissingScopes(store.missingScopes)
          : `The store cannot be read. ${store.problem}`,
      ),
    ),
    ...balances.map((balance) =>
      item(
        "store_balance",
        balance,
        `${formatMoney(amountOf(balance))} of order ${balance.orderName} is not collected. ${balance.problem ?? ""}`.trim(),
      ),
    ),
  ];
}
