import { buffer } from "node:stream/consumers";
import { createTransport } from "nodemailer";
import { canMail } from "@/server/accounts/outbox";
import type { Config } from "@/server/platform/config";
import type { Context } from "@/server/platform/context";
import type { OutgoingFile } from "@/server/platform/file-routes";
import type { Delivery } from "@/server/platform/generated/client";
import { postToConfiguredUrl } from "@/server/platform/outbound-http";
import { signedHeaders } from "@/server/platform/signed-headers";

declare module "@/server/platform/context" {
  interface Ports {
    /** Generates an e-mail's attachment when the e-mail is sent, so that the file shows the current state. */
    mailAttachments: { invoice(ctx: Context, invoiceId: string): Promise<OutgoingFile> };
  }
}

const TIMEOUT_MS = 10_000;

/**
 * Thrown when the receiver answers with status 422, which means that it understood the delivery and declines
 * it.
 */
export class DeliveryDeclinedError extends Error {}

async function post(
  config: Config,
  url: string,
  headers: Record<string, string>,
  body: string,
): Promise<void> {
  const answer = await postToConfiguredUrl(config, { url, headers, body, timeoutMs: TIMEOUT_MS });
  if ("problem" in answer) throw new Error(`The receiver's URL ${answer.problem}.`);
  if (answer.status === 422)
    throw new DeliveryDeclinedError(
      `Answered with status 422. ${answer.text
        .replace(/\p{Cc}+/gu, " ")
        .slice(0, 200)
        .replace(/\p{Surrogate}/u, "")}`.trim(),
    );
  if (answer.status >= 300) throw new Error(`Answered with status ${answer.status}.`);
}

const JSON_HEADERS = { "Content-Type": "application/json" };

async function sendMail(ctx: Context, { event, subject, body, invoiceId }: Delivery): Promise<void> {
  const { mail, sandboxUrl } = ctx.config;
  const files = invoiceId ? [await ctx.ports.mailAttachments.invoice(ctx, invoiceId)] : [];
  const attachments = await Promise.all(
    files.map(async (file) => ({ filename: file.name, content: await buffer(file.body) })),
  );
  const message = { to: subject, subject: event, text: body };
  if (!mail)
    return post(
      ctx.config,
      `${sandboxUrl}/mail`,
      JSON_HEADERS,
      JSON.stringify({ ...message, files: files.map(({ name }) => name) }),
    );
  const transport = createTransport({
    url: mail.url,
    connectionTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  await transport.sendMail({ ...message, from: mail.from, attachments });
}

/** Makes one attempt to send a delivery to the app, to Slack or by e-mail. Throws if the attempt fails. */
export async function sendDelivery(ctx: Context, delivery: Delivery): Promise<void> {
  const { config, clock } = ctx;
  const { id, channel, event, body } = delivery;
  const { appWebhook, slackUrl } = config;
  if (channel === "app" && appWebhook)
    return post(
      config,
      appWebhook.url,
      { ...signedHeaders(appWebhook.secret, body, clock.now()), "X-Tallyhouse-Delivery": id },
      body,
    );
  if (channel === "slack" && slackUrl) {
    const text = `${event}\n${body}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
    return post(config, slackUrl, JSON_HEADERS, JSON.stringify({ text, mrkdwn: false }));
  }
  if (channel !== "email" || !canMail(config))
    throw new Error(
      "The URL for this kind of delivery is no longer in the settings. Set it again, then retry.",
    );
  await sendMail(ctx, delivery);
}
