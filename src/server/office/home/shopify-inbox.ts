// The inbox items about Shopify: operations, webhooks, privacy requests, subscriptions and connections.

import { CONNECTION_STATES } from "@/domain/connection";
import { type InboxItem, MAX_INBOX_ITEMS_PER_KIND, merchantInboxItem } from "@/domain/inbox";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { plural } from "@/domain/text";
import { addDays, formatDay, formatTime } from "@/domain/time";
import { unsettledOperations } from "@/server/gateway/operations";
import type { Services } from "@/server/platform/context";

const listOptions = { include: { merchant: true }, take: MAX_INBOX_ITEMS_PER_KIND };
/** Matches a finding that staff dismissed to accept a test subscription on a live shop. */
const ACCEPTED_TEST = { kind: "test_on_live_shop", status: "dismissed", key: { not: null } } as const;
const ANSWER_WITHIN_DAYS = 30;

export async function shopifyInbox(services: Services): Promise<InboxItem[]> {
  const { db, clock } = services;
  const now = clock.now();
  const [operations, deadLetters, requests, alerts, tests, unreachable, offers] = await Promise.all([
    db.operation.findMany({
      where: unsettledOperations(services),
      orderBy: [{ status: "asc" }, { createdAt: "asc" }],
      ...listOptions,
    }),
    db.webhook.count({ where: { status: "dead" } }),
    db.privacyRequest.findMany({
      where: { answeredAt: null },
      orderBy: { receivedAt: "asc" },
      ...listOptions,
    }),
    db.subscription.findMany({
      where: { alert: { not: null } },
      orderBy: { createdAt: "desc" },
      ...listOptions,
    }),
    db.subscription.findMany({
      where: {
        status: "active",
        test: true,
        merchant: { install: { isDevelopment: false }, findings: { none: ACCEPTED_TEST } },
      },
      ...listOptions,
    }),
    db.install.findMany({
      where: { state: { in: ["no_token", "unauthorized", "forbidden", "access_denied", "bad_reply"] } },
      ...listOptions,
    }),
    db.subscription.findMany({
      where: {
        status: "pending",
        withdrawnAt: null,
        pricingHandle: null,
        createdAt: { gt: addDays(now, -2), lte: addDays(now, -1) },
      },
      orderBy: { createdAt: "asc" },
      ...listOptions,
    }),
  ]);
  return [
    ...operations.map(({ merchant, status, summary }) =>
      merchantInboxItem(status === "unknown" ? "operation_unknown" : "operation_failed", merchant, summary),
    ),
    ...(deadLetters > 0
      ? [
          merchantInboxItem(
            "dead_letters",
            { id: "", name: "Webhooks" },
            `${plural(deadLetters, "delivery", "deliveries")} could not be processed.`,
          ),
        ]
      : []),
    ...requests.map(({ merchant, receivedAt }) =>
      merchantInboxItem(
        "data_request",
        merchant,
        `A shopper asked for their data. Answer by ${formatDay(addDays(receivedAt, ANSWER_WITHIN_DAYS))}.`,
      ),
    ),
    ...alerts.map(({ merchant, alert }) => merchantInboxItem("alert", merchant, alert ?? "")),
    ...tests.map(({ merchant, name }) =>
      merchantInboxItem(
        "test_on_live_shop",
        merchant,
        `${name} is a test subscription, and brings no revenue.`,
      ),
    ),
    ...unreachable.map(({ merchant, state }) =>
      merchantInboxItem(
        "unreachable",
        merchant,
        `${CONNECTION_STATES[state].label}. ${CONNECTION_STATES[state].advice}`,
      ),
    ),
    ...offers.map((offer) =>
      merchantInboxItem(
        "offer_lapsing",
        offer.merchant,
        `The offer of ${offer.name} lapses on ${formatTime(lapsesAt(offer))}.`,
      ),
    ),
  ];
}
