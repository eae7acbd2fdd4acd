import { z } from "zod";
import type { Config } from "@/server/platform/config";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Delivery } from "@/server/platform/generated/client";
import { declareJob } from "@/server/platform/queue";

/** Announces that a delivery is waiting to be sent. `accounts/deliveries` handles this job. */
export const deliveryQueued = declareJob("deliveries_send", z.object({ id: z.uuid() }));

type NewDelivery = Pick<Delivery, "channel" | "event" | "subject" | "body"> &
  Partial<Pick<Delivery, "id" | "invoiceId" | "merchantId">>;

export async function queueDelivery(tx: Tx, ctx: Context, delivery: NewDelivery): Promise<void> {
  const { id } = await tx.delivery.create({ data: { ...delivery, createdAt: ctx.clock.now() } });
  await deliveryQueued.enqueue(tx, ctx, { id });
}

/** Whether e-mail can be sent, either through a mail server or, in the demo, to the sandbox. */
export const canMail = ({ mail, sandboxUrl }: Config): boolean => Boolean(mail ?? sandboxUrl);
