import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Delivery, Prisma } from "@/server/platform/generated/client";
import { deliveryQueued } from "./queue-delivery";

/**
 * Counts an attempt to send a delivery, and returns the delivery, or undefined if it is no longer pending.
 */
export async function startDeliveryAttempt(db: Tx, id: string): Promise<Delivery | undefined> {
  const [delivery] = await db.delivery.updateManyAndReturn({
    where: { id, status: "pending" },
    data: { attempts: { increment: 1 } },
  });
  return delivery;
}

/** Stores why the last attempt failed. The delivery stays pending. */
export async function saveDeliveryProblem(db: Tx, id: string, problem: string): Promise<void> {
  await db.delivery.updateMany({ where: { id }, data: { problem } });
}

/** Marks a pending delivery as delivered or, given a problem, as failed. */
export async function endDelivery(tx: Tx, id: string, problem: string | null): Promise<void> {
  await tx.delivery.updateMany({
    where: { id, status: "pending" },
    data: { status: problem ? "failed" : "delivered", problem },
  });
}

export async function retryDelivery(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { count } = await tx.delivery.updateMany({
      where: { id, status: { not: "delivered" } },
      data: { status: "pending" },
    });
    if (count) await deliveryQueued.enqueue(tx, ctx, { id });
  });
}

/** Deletes deliveries. A pending delivery that is deleted is never sent. */
export async function discardDeliveries(tx: Tx, where: Prisma.DeliveryWhereInput): Promise<void> {
  await tx.delivery.deleteMany({ where });
}
