import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findWebhooks, type WebhookRow, webhookQuery } from "./list-webhooks";

const COLUMNS: CsvColumns<WebhookRow> = {
  Received: (row) => row.receivedAt,
  Shop: (row) => row.shop,
  Topic: (row) => row.topic,
  Status: (row) => row.status,
  Outcome: (row) => row.outcome,
  Attempts: (row) => row.attempts,
  "Webhook id": (row) => row.webhookId,
};

export const webhooksCsv = download("billing:read", webhookQuery, (ctx, query) => ({
  name: "webhooks.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findWebhooks(ctx, query, window)),
  ),
}));
