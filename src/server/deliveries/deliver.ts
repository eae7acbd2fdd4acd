// Sends what Tallyhouse has to tell the app or staff, at least once, and keeps the log of it.

import { createTransport } from "nodemailer";
import { z } from "zod";
import type { Config } from "@/server/platform/config";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Delivery } from "@/server/platform/generated/client";
import { postOut } from "@/server/platform/post-out";
import { defineJob } from "@/server/platform/queue";
import { signedHeaders } from "@/server/platform/signed-headers";

const TIMEOUT_MS = 10_000;

async function post(
  config: Config,
  url: string,
  headers: Record<string, string>,
  body: string,
): Promise<void> {
  const answer = await postOut(config, { url, headers, body, timeoutMs: TIMEOUT_MS });
  if ("problem" in answer) throw new Error(`Its address ${answer.problem}.`);
  if (answer.status >= 300) throw new Error(`Answered with status ${answer.status}.`);
}

async function send(
  { config, clock }: Context,
  { id, channel, event, subject, body }: Delivery,
): Promise<void> {
  const { appWebhook, slackUrl, mail } = config;
  if (channel === "app" && appWebhook)
    return post(
      config,
      appWebhook.url,
      { ...signedHeaders(appWebhook.secret, body, clock.now()), "X-Tallyhouse-Delivery": id },
      body,
    );
  if (channel === "slack" && slackUrl) {
    const text = `${event}\n${body}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
    return post(
      config,
      slackUrl,
      { "Content-Type": "application/json" },
      JSON.stringify({ text, mrkdwn: false }),
    );
  }
  if (channel !== "email" || !mail) throw new Error("Its address is no longer in the settings.");
  const transport = createTransport({
    url: mail.url,
    connectionTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({ from: mail.from, to: subject, subject: event, text: body });
}

export const deliverJob = defineJob({
  name: "deliveries_send",
  input: z.object({ id: z.uuid() }),
  async run(ctx, { id }) {
    const [delivery] = await ctx.db.delivery.updateManyAndReturn({
      where: { id, status: "pending" },
      data: { attempts: { increment: 1 } },
    });
    if (!delivery) return;
    try {
      await send(ctx, delivery);
    } catch (error) {
      await ctx.db.delivery.update({
        where: { id },
        data: { problem: error instanceof Error ? error.message : "Failed." },
      });
      throw error;
    }
    await ctx.db.delivery.update({ where: { id }, data: { status: "delivered", problem: null } });
  },
  giveUp: {
    // The queue waits longer each time, about 16 hours in all.
    afterAttempts: 12,
    report: async ({ db }, { id }) =>
      void (await db.delivery.updateMany({ where: { id, status: "pending" }, data: { status: "failed" } })),
  },
});

export async function queueDelivery(
  tx: Tx,
  ctx: Context,
  delivery: Pick<Delivery, "channel" | "event" | "subject" | "body">,
): Promise<void> {
  const { id } = await tx.delivery.create({ data: { ...delivery, createdAt: ctx.clock.now() } });
  await deliverJob.enqueue(tx, ctx, { id });
}
