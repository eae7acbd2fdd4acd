import { formatMoney, money } from "@/domain/money";
import { addDays } from "@/domain/time";
import { deferToNextSync } from "@/server/accounts/connections";
import type { Billing, StoredSubscription } from "@/server/accounts/merchants";
import {
  addCharge,
  inferFirstFeeFromSale,
  inferRenewalFromSale,
  linkChargeToShopify,
  markChargePaid,
  saveTransactionMatch,
} from "@/server/books/charges";
import { findChargesForMeterSale } from "@/server/channels/pricing-contracts";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge, ChargeKind, PartnerTransaction } from "@/server/platform/generated/client";

const CHARGE_KIND_BY_SALE_KIND: Record<string, ChargeKind> = {
  subscription_sale: "recurring",
  usage_sale: "usage",
  one_time_sale: "one_time",
};
const CHARGE_NAMES: Partial<Record<ChargeKind, string>> = {
  recurring: "Base fee",
  usage: "Usage charge",
  metered: "Metered usage",
  one_time: "One-time charge",
};

/**
 * Finds the base fee that a sale paid, as a list of at most one. A sale names the subscription but not the
 * period, so the oldest unpaid fee of the same amount is taken, or else the oldest unpaid fee. An estimate
 * that is the oldest matches any amount.
 */
async function findUnpaidBaseFee(
  tx: Tx,
  subscriptions: readonly StoredSubscription[],
  sale: PartnerTransaction,
): Promise<Charge[]> {
  const unpaid = await tx.charge.findMany({
    where: {
      subscriptionId: { in: subscriptions.map(({ id }) => id) },
      kind: "recurring",
      status: "active",
      saleId: null,
      createdAt: { lte: addDays(sale.createdAt, 1) },
    },
    orderBy: [{ createdAt: "asc" }, { isEstimate: "asc" }],
  });
  const alike = unpaid.filter(
    ({ amount, isEstimate }, position) => amount === sale.gross || (isEstimate && position === 0),
  );
  return (alike.length > 0 ? alike : unpaid).slice(0, 1);
}

/**
 * Finds a charge of the sale's amount whose reply was lost, and stores Shopify's id on it. This is done only
 * for a shop that can no longer be synced, where nothing but the sale will ever show the charge.
 */
async function linkChargeWithLostReply(
  tx: Tx,
  { merchant, install }: Billing,
  { kind, gross, currency, shopifyChargeId }: PartnerTransaction,
): Promise<Charge[]> {
  const unseen =
    install?.state !== "ok" &&
    kind !== "subscription_sale" &&
    (await tx.charge.findFirst({
      where: {
        merchantId: merchant.id,
        kind: CHARGE_KIND_BY_SALE_KIND[kind],
        isOurs: true,
        shopifyId: null,
        saleId: null,
        amount: gross,
        currency,
        status: { in: ["creating", "active"] },
      },
      orderBy: { number: "asc" },
    }));
  return unseen ? [await linkChargeToShopify(tx, unseen.id, shopifyChargeId)] : [];
}

/**
 * Returns the subscriptions that a sale may be for. An App Pricing contract has no id, so the contracts are
 * returned if the sale names no known subscription.
 */
function subscriptionsForSale(
  { subscriptions }: Billing,
  { shopifyChargeId }: PartnerTransaction,
): StoredSubscription[] {
  const named = subscriptions.filter(
    ({ shopifyId, contract }) => shopifyChargeId && [shopifyId, contract?.legacyId].includes(shopifyChargeId),
  );
  return named.length > 0 ? named : subscriptions.filter(({ contract }) => contract);
}

async function createChargeFromSale(
  tx: Tx,
  { merchant, subscriptions }: Billing,
  sale: PartnerTransaction,
  subscription: StoredSubscription | undefined,
): Promise<Charge> {
  const { shopifyChargeId, gross: amount, currency, createdAt } = sale;
  const kind =
    sale.kind === "usage_sale" && subscription?.contract
      ? "metered"
      : (CHARGE_KIND_BY_SALE_KIND[sale.kind] ?? "usage");
  const hasOwnId =
    kind !== "recurring" && subscriptions.every(({ shopifyId }) => shopifyId !== shopifyChargeId);
  const name = [CHARGE_NAMES[kind], subscription?.name].filter(Boolean).join(", ");
  const facts = {
    kind,
    name,
    amount,
    currency,
    createdAt,
    merchantId: merchant.id,
    subscriptionId: subscription?.id,
  };
  return addCharge(tx, {
    ...facts,
    shopifyId: hasOwnId ? shopifyChargeId : null,
    status: "active",
    isOurs: false,
    test: false,
  });
}

/**
 * Marks as paid the charges that a sale is for. If the sale is for an unknown charge, that charge is created.
 */
export async function matchSale(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  sale: PartnerTransaction,
): Promise<void> {
  const { id: saleId, kind, shopifyChargeId, gross, currency, createdAt } = sale;
  const merchantId = billing.merchant.id;
  const subscriptions = subscriptionsForSale(billing, sale);
  if (kind === "subscription_sale" && subscriptions[0]) {
    await inferRenewalFromSale(tx, subscriptions, money(gross, currency));
    await inferFirstFeeFromSale(tx, billing, subscriptions[0], money(gross, currency));
  }
  let paid = await (kind === "subscription_sale"
    ? findUnpaidBaseFee(tx, subscriptions, sale)
    : tx.charge.findMany({ where: { shopifyId: shopifyChargeId ?? "" } }));
  if (paid.length === 0) paid = await linkChargeWithLostReply(tx, billing, sale);
  // An App Pricing plan may have ended since the last sync, and its last cycle then has no charge yet.
  if (paid.length === 0 && kind === "usage_sale" && !(await deferToNextSync(tx, ctx, billing, sale)))
    paid = await findChargesForMeterSale(tx, ctx, billing, sale);
  if (paid.length === 0) {
    // The sale stays open if it may be for a charge whose reply was lost, or if a sync is due. The Admin API
    // describes a charge better than its sale does.
    const isLost = await tx.charge.count({
      where: { merchantId, kind: CHARGE_KIND_BY_SALE_KIND[kind], status: "creating" },
    });
    if (isLost || (await deferToNextSync(tx, ctx, billing, sale))) return;
    paid = [await createChargeFromSale(tx, billing, sale, subscriptions.at(-1))];
  }
  const repeated = paid.find((charge) => charge.saleId);
  await saveTransactionMatch(tx, saleId, {
    standing: repeated ? "other" : "matched",
    chargeId: repeated?.id,
  });
  if (!repeated) for (const charge of paid) await markChargePaid(tx, charge, sale);
  const summary = `Paid ${formatMoney(money(gross, currency))}${repeated ? " a second time" : ""} for ${paid.map(({ name }) => name).join("; ")}`;
  await audit(tx, ctx, {
    kind: "charge.paid",
    summary,
    merchantId,
    subjectId: paid[0]?.id,
    occurredAt: createdAt,
    succeeded: !repeated,
  });
}
