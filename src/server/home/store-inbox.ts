import { describeMissingScopes } from "@/domain/connection";
import type { InboxItem, PlainKind } from "@/domain/inbox";
import { PER_KIND } from "@/domain/inbox";
import { formatMoney } from "@/domain/money";
import { addDays } from "@/domain/time";
import { amountOf } from "@/server/credits/stored-note";
import { WITH_MERCHANT } from "@/server/merchants/get-merchant";
import type { Services } from "@/server/platform/context";

// The inbox's items about shoppers paying merchants.

export async function storeInbox({ db, clock }: Services): Promise<InboxItem[]> {
  const some = { include: WITH_MERCHANT, take: PER_KIND };
  const isOurs = { block: null, storeBilling: { isOn: true, biller: "tallyhouse" as const } };
  const [lacking, contracts, balances] = await Promise.all([
    db.storeBilling.findMany({
      where: { merchant: isOurs, NOT: { missingScopes: { isEmpty: true } } },
      ...some,
    }),
    db.storeContract.findMany({
      where: { merchant: isOurs, alert: { not: null } },
      distinct: "merchantId",
      ...some,
    }),
    db.orderBalance.findMany({
      where: {
        merchant: isOurs,
        OR: [
          { status: "failed" },
          { status: { in: ["scheduled", "collecting"] }, payableAt: { lt: addDays(clock.now(), -1) } },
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
    ...contracts.map((contract) => item("store_billing", contract, contract.alert ?? "")),
    ...lacking.map((store) => item("store_billing", store, describeMissingScopes(store.missingScopes))),
    ...balances.map((balance) =>
      item(
        "store_balance",
        balance,
        `${formatMoney(amountOf(balance))} of order ${balance.orderName} is not collected. ${balance.problem ?? ""}`.trim(),
      ),
    ),
  ];
}
