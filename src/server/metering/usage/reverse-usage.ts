import type { z } from "zod";
import { idempotencyKeyField, reasonField } from "@/domain/fields";
import { formatCount, plural } from "@/domain/text";
import { formatTime } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { changeWithinLimit } from "@/server/platform/approval-limit";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { lockUsage, subtractFromCounters } from "./counters";

export const usageReversalInput = merchantIdInput.extend({
  keys: idempotencyKeyField.array().min(1).max(1000),
  reason: reasonField,
});

/**
 * Reverses usage events, so that they no longer count. The events are kept, so that the app cannot send them
 * again. If they were already billed, the next invoice has a correction.
 */
export async function reverseUsage(
  ctx: Context,
  { merchantId, keys, reason }: z.infer<typeof usageReversalInput>,
): Promise<void> {
  const input = { merchantId, keys, reason };
  const summary = `Reverse ${plural(keys.length, "usage event")}`;
  await changeWithinLimit(ctx, { merchantId, action: "reverse_usage", input, summary }, async (tx) => {
    await lockUsage(tx, [merchantId]);
    const events = await tx.usageEvent.updateManyAndReturn({
      where: { merchantId, key: { in: keys }, status: "counted" },
      data: { status: "reversed" },
    });
    await subtractFromCounters(tx, merchantId, events);
    for (const { meter, quantity, occurredAt } of events) {
      const summary = `Reversed ${formatCount(quantity)} ${meter} of ${formatTime(occurredAt)}`;
      await audit(tx, ctx, { kind: "usage.reversed", summary, merchantId, reason });
    }
  });
}
