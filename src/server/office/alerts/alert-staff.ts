import { z } from "zod";
import { INBOX_LABELS, type InboxItem } from "@/domain/inbox";
import { plural } from "@/domain/text";
import { queueDelivery } from "@/server/accounts/outbox";
import { listInbox } from "@/server/office/home";
import type { Context } from "@/server/platform/context";
import { lock } from "@/server/platform/db";
import { saveInstallationState } from "@/server/platform/installation-state";
import { sha256 } from "@/server/platform/keys";
import { defineJob } from "@/server/platform/queue";

/** A cap that fills further is no news, nor is an offer to a merchant with no plan. */
const gistOf = ({ kind, detail }: InboxItem): string =>
  kind === "no_plan" ? "" : detail.replace(/\d+%/, "");

/** An item that only counts things is news when it appears, and not each time that it shrinks or grows. */
const keyOf = (item: InboxItem): string =>
  sha256(`${item.kind} ${item.merchantId && `${item.merchantId} ${gistOf(item)}`}`).slice(0, 16);

/** One message for all that has come into the inbox since the last. */
async function alertStaff(ctx: Context): Promise<void> {
  const { config, db } = ctx;
  if (!config.slackUrl && !config.mail) return;
  const items = await listInbox(ctx);
  await db.$transaction(async (tx) => {
    await lock(tx, "alerts");
    const { alerted } = await tx.installation.findFirstOrThrow({ select: { alerted: true } });
    await saveInstallationState(tx, { alerted: items.map(keyOf) });
    const fresh = items.filter((item) => !alerted.includes(keyOf(item)));
    if (fresh.length === 0) return;

    const lines = fresh.map(
      ({ kind, merchantName, detail }) => `${INBOX_LABELS[kind]}, ${merchantName}: ${detail}`,
    );
    const alert = {
      event: `Tallyhouse: ${plural(fresh.length, "new item")} in the inbox`,
      body: `${lines.join("\n")}\n\n${config.url}`,
    };
    if (config.slackUrl) await queueDelivery(tx, ctx, { ...alert, channel: "slack", subject: "Slack" });
    const readers = config.mail
      ? await tx.staff.findMany({ where: { active: true, wantsAlerts: true } })
      : [];
    for (const { email } of readers)
      await queueDelivery(tx, ctx, { ...alert, channel: "email", subject: email });
  });
}

export const alertJob = defineJob({
  name: "deliveries_alert",
  schedule: "*/10 * * * *",
  input: z.undefined(),
  run: alertStaff,
});
