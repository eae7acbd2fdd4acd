import { formatMoney, money } from "@/domain/money";
import { addDays } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge, ChargeKind, PartnerTransaction } from "@/server/platform/generated/client";
import { record } from "@/server/platform/ledger";
import type { Billing } from "@/server/subscriptions/load-billing";

const KINDS: Record<string, ChargeKind> = {
  subscription_sale: "recurring",
  usage_sale: "usage",
  one_time_sale: "one_time",
};
const NAMES: Partial<Record<ChargeKind, string>> = {
  recurring: "Base fee",
  usage: "Usage charge",
  one_time: "One-time charge",
};

/** A sale names the subscription, and not the period. The oldest unpaid one of its amount is taken. */
async function unpaidBaseFee(
  tx: Tx,
  subscriptionId: string,
  sale: PartnerTransaction,
): Promise<Charge | undefined> {
  const unpaid = await tx.charge.findMany({
    where: {
      subscriptionId,
      kind: "recurring",
      saleId: null,
      createdAt: { lte: addDays(sale.createdAt, 1) },
    },
    orderBy: { createdAt: "asc" },
  });
  const [oldest] = unpaid;
  return oldest?.isEstimate ? oldest : (unpaid.find(({ amount }) => amount === sale.gross) ?? oldest);
}

/** Whether the shop has not been read since a transaction, and can be. It is then swept next, and its sync matches. */
export async function awaitsAdmin(
  tx: Tx,
  { clock }: Context,
  { install }: Billing,
  { createdAt }: PartnerTransaction,
): Promise<boolean> {
  if (install?.state !== "ok" || !install.syncedAt || install.syncedAt >= createdAt) return false;
  await tx.install.update({ where: { merchantId: install.merchantId }, data: { syncDueAt: clock.now() } });
  return true;
}

/** Marks a charge as paid. A sale for a charge that we never saw makes that charge. */
export async function matchSale(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  sale: PartnerTransaction,
): Promise<void> {
  const { id: saleId, shopifyChargeId, gross, currency, createdAt } = sale;
  const merchantId = billing.merchant.id;
  const kind = KINDS[sale.kind] ?? "usage";
  const subscription = billing.subscriptions.find(
    ({ shopifyId }) => shopifyId && shopifyId === shopifyChargeId,
  );
  const shopifyId = kind === "recurring" || subscription ? null : shopifyChargeId;
  const known =
    kind === "recurring"
      ? subscription && (await unpaidBaseFee(tx, subscription.id, sale))
      : shopifyId
        ? await tx.charge.findUnique({ where: { shopifyId } })
        : null;
  // It may be for a charge whose reply was lost, and the Admin API describes any charge better than its sale does.
  const isLost = async () =>
    kind !== "recurring" && (await tx.charge.count({ where: { merchantId, kind, status: "creating" } })) > 0;
  if (!known && ((await isLost()) || (await awaitsAdmin(tx, ctx, billing, sale)))) return;
  const paid = formatMoney(money(gross, currency));
  const entry = { kind: "charge.paid", merchantId, occurredAt: createdAt } as const;
  await tx.partnerTransaction.update({
    where: { id: saleId },
    data: { standing: known?.saleId ? "other" : "matched", chargeId: known?.saleId && known.id },
  });
  if (known?.saleId)
    return record(tx, ctx, {
      ...entry,
      summary: `Paid ${paid} a second time for ${known.name}`,
      succeeded: false,
    });
  const exact = known?.isEstimate && known.currency === currency && { amount: gross, isEstimate: false };
  const { id, name } = await (known
    ? tx.charge.update({ where: { id: known.id }, data: { saleId, ...exact } })
    : tx.charge.create({
        data: {
          merchantId,
          saleId,
          shopifyId,
          kind,
          currency,
          createdAt,
          subscriptionId: subscription?.id,
          name: [NAMES[kind], subscription?.name].filter(Boolean).join(", "),
          amount: gross,
          status: "active",
          isOurs: false,
          test: false,
        },
      }));
  await record(tx, ctx, { ...entry, summary: `Paid ${paid} for ${name}`, subjectId: id });
}
