import { deliverJob } from "@/server/accounts/deliveries";
import { entitlementSweepJob } from "@/server/accounts/entitlements";
import { forgetDeliveriesJob } from "@/server/accounts/outbox";
import { closeJob, collectJob, invoiceSweepJob } from "@/server/books/invoices";
import { expirePaymentsJob, pollPaymentsJob } from "@/server/books/payments";
import { lastReportJob, pollContractJob } from "@/server/channels/app-pricing";
import { partnerSyncJob } from "@/server/channels/partner";
import { followCreditsJob } from "@/server/channels/shopify-credits";
import { syncJob, syncSweepJob } from "@/server/channels/sync";
import { followUpJob, sendJob } from "@/server/gateway/operations";
import { forgetWebhooksJob } from "@/server/gateway/webhook-inbox";
import { importJobs } from "@/server/metering/imports";
import { backfillJob, outageWatchJob } from "@/server/metering/orders";
import { alertJob } from "@/server/office/alerts";
import { monthlyFiguresJob } from "@/server/office/home";
import { nightlyJob, runJob } from "@/server/office/reconciliation";
import { figuresJob } from "@/server/office/reports";
import { staffJobs } from "@/server/office/staff";
import { processWebhookJob } from "@/server/office/webhooks";
import type { RunnableJob } from "@/server/platform/queue";
import { followContractJob, takeOrderJob } from "@/server/store/contracts";
import { followBalanceJob } from "@/server/store/pre-orders";
import { contractPageJob, storeSweepJob, storeSyncJob } from "@/server/store/store-billing";

/** Every job that the worker runs. */
export const JOBS: readonly RunnableJob[] = [
  ...importJobs,
  ...staffJobs,
  syncJob,
  syncSweepJob,
  followUpJob,
  processWebhookJob,
  sendJob,
  entitlementSweepJob,
  pollPaymentsJob,
  expirePaymentsJob,
  storeSweepJob,
  storeSyncJob,
  contractPageJob,
  followContractJob,
  takeOrderJob,
  followBalanceJob,
  forgetWebhooksJob,
  invoiceSweepJob,
  closeJob,
  collectJob,
  backfillJob,
  partnerSyncJob,
  followCreditsJob,
  pollContractJob,
  lastReportJob,
  runJob,
  nightlyJob,
  figuresJob,
  outageWatchJob,
  monthlyFiguresJob,
  deliverJob,
  alertJob,
  forgetDeliveriesJob,
];
