import { z } from "zod";
import { INBOX_LABELS, type InboxItem } from "@/domain/inbox";
import { plural } from "@/domain/text";
import { queueDelivery } from "@/server/accounts/outbox";
import { listInbox } from "@/server/office/home";
import type { Context } from "@/server/platform/context";
import { saveInstallationState } from "@/server/platform/installation-state";
import { sha256 } from "@/server/platform/keys";
import { lock } from "@/server/platform/locks";
import { defineJob } from "@/server/platform/queue";

/**
 * Returns an item's detail without the parts that can change without deserving a new alert: how full a cap
 * is, and whether a merchant with no plan has an offer.
 */
const stableDetail = ({ kind, detail }: InboxItem): string =>
  kind === "no_plan" ? "" : detail.replace(/\d+%/, "");

/**
 * Returns the hash by which an item is remembered as alerted. An item without a merchant, such as a count of
 * drafts, is identified by its kind alone, so it causes no new alert when the count changes.
 */
const alertKey = (item: InboxItem): string =>
  sha256(`${item.kind} ${item.merchantId && `${item.merchantId} ${stableDetail(item)}`}`).slice(0, 16);

/** Sends one alert that lists every item that has entered the inbox since the last alert. */
async function alertStaff(ctx: Context): Promise<void> {
  const { config, db } = ctx;
  if (!config.slackUrl && !config.mail) return;
  const items = await listInbox(ctx);
  await db.$transaction(async (tx) => {
    await lock(tx, "alerts");
    const { alerted } = await tx.installation.findFirstOrThrow({ select: { alerted: true } });
    await saveInstallationState(tx, { alerted: items.map(alertKey) });
    const fresh = items.filter((item) => !alerted.includes(alertKey(item)));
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
