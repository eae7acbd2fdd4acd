import type { Config } from "@/server/platform/config";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Delivery } from "@/server/platform/generated/client";
import { enqueueByName } from "@/server/platform/queue";

/** Queued by name, since a delivery that ends can cause the next. */
export const DELIVER_JOB = "deliveries_send";

type Outgoing = Pick<Delivery, "channel" | "event" | "subject" | "body"> &
  Partial<Pick<Delivery, "id" | "invoiceId" | "merchantId">>;

export async function queueDelivery(tx: Tx, ctx: Context, delivery: Outgoing): Promise<void> {
  const { id } = await tx.delivery.create({ data: { ...delivery, createdAt: ctx.clock.now() } });
  await enqueueByName(tx, ctx, DELIVER_JOB, { id });
}

/** The demo's e-mail goes to the sandbox. */
export const canMail = ({ mail, sandboxUrl }: Config): boolean => Boolean(mail ?? sandboxUrl);
