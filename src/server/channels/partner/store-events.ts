import { groupBy } from "@/domain/collections";
import { formatMoney, money } from "@/domain/money";
import { EVENT_LABELS, type EventType } from "@/domain/partner-events";
import { type Billing, lockBilling } from "@/server/accounts/merchants";
import { hasCreditReference } from "@/server/books/credits";
import { updateCollection } from "@/server/books/invoices";
import { confirmFromCharges, saveMeteredCharges } from "@/server/channels/pricing-contracts";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import type { PartnerEvent } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import type { ShopifyEvent } from "@/shopify/partner/events";

/** The event types for which a sync writes no audit entry. */
const TYPES_NOT_AUDITED_BY_SYNC: EventType[] = ["shop_closed", "shop_reopened"];

/** Whether an event needs its own audit entry, because no sync or credit note will have written one. */
function needsAuditEntry({ merchant, install }: Billing, { type, occurredAt, name }: PartnerEvent): boolean {
  if (type.startsWith("credit")) return !hasCreditReference(name ?? "");
  return (
    occurredAt < merchant.createdAt ||
    install?.state !== "ok" ||
    TYPES_NOT_AUDITED_BY_SYNC.some((each) => each === type)
  );
}

/** Turns Shopify's events into rows. Each id is a hash of the event, so that reading it again adds no row. */
function toRows(merchantId: string, events: readonly ShopifyEvent[]): PartnerEvent[] {
  const facts = ({ type, occurredAt, price }: ShopifyEvent) =>
    `${merchantId} ${type} ${occurredAt.getTime()} ${price?.minor}`;
  return [...groupBy(events, facts)].flatMap(([key, alike]) =>
    alike.map(({ type, occurredAt, name, price, quantity }, count) => ({
      id: sha256(`${key} ${count}`).slice(0, 32),
      merchantId,
      type,
      occurredAt,
      name,
      quantity,
      amount: price?.minor ?? null,
      currency: price?.currency ?? null,
      isFollowed: false,
    })),
  );
}

/**
 * Stores a merchant's new Partner events. An event that a sync also reports gets no audit entry, so that the
 * merchant's history does not show it twice.
 */
export async function storePartnerEvents(
  ctx: Context,
  merchantId: string,
  events: readonly ShopifyEvent[],
): Promise<void> {
  const data = toRows(merchantId, events).sort((a, b) => a.occurredAt.getTime() - b.occurredAt.getTime());
  if ((await ctx.db.partnerEvent.count({ where: { id: { in: data.map(({ id }) => id) } } })) === data.length)
    return;
  await ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    const added = await tx.partnerEvent.createManyAndReturn({ data, skipDuplicates: true });
    for (const { type, name, amount, currency, occurredAt } of added.filter((event) =>
      needsAuditEntry(billing, event),
    )) {
      const detail = [name, amount !== null && currency && formatMoney(money(amount, currency))]
        .filter(Boolean)
        .join(", ");
      await audit(tx, ctx, {
        kind: `partner.${type}`,
        summary: `${EVENT_LABELS[type as EventType]}${detail && `: ${detail}`}`,
        merchantId,
        occurredAt,
      });
    }
    if (!added.some(({ type }) => type === "usage")) return;
    await saveMeteredCharges(tx, billing, ctx.clock.now());
    if (await confirmFromCharges(tx, ctx, merchantId)) await updateCollection(tx, ctx, billing);
  }, LONG_TRANSACTION);
}
