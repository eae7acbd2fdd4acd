import { entitlementSweepJob } from "@/server/add-ons/jobs";
import { lastReportJob, pollContractJob } from "@/server/app-pricing/jobs";
import { followContractJob } from "@/server/contracts/follow-contract";
import { takeOrderJob } from "@/server/contracts/tell-outcomes";
import { followCreditsJob } from "@/server/credits/jobs";
import { alertJob } from "@/server/deliveries/alerts";
import { deliverJob } from "@/server/deliveries/deliver";
import { forgetDeliveriesJob } from "@/server/deliveries/delivery-log";
import { monthlyFiguresJob } from "@/server/home/monthly-figures-job";
import { importJobs } from "@/server/imports/jobs";
import { closeJob } from "@/server/invoices/close-periods";
import { collectJob } from "@/server/invoices/collect-invoices";
import { invoiceSweepJob } from "@/server/invoices/jobs";
import { followUpJob, sendJob } from "@/server/operations/jobs";
import { backfillJob, outageWatchJob } from "@/server/orders/backfill";
import { partnerSyncJob } from "@/server/partner/sync-partner";
import { expirePaymentsJob, pollPaymentsJob } from "@/server/payments/jobs";
import type { Task } from "@/server/platform/queue";
import { followBalanceJob } from "@/server/pre-orders/follow-balance";
import { nightlyJob } from "@/server/reconciliation/start-run";
import { runJob } from "@/server/reconciliation/work-on-run";
import { figuresJob } from "@/server/reports/refresh-figures";
import { staffJobs } from "@/server/staff/jobs";
import { storeSweepJob } from "@/server/store-billing/sweep-stores";
import { contractPageJob, storeSyncJob } from "@/server/store-billing/sync-store";
import { sweepJob } from "@/server/subscriptions/jobs";
import { syncJob } from "@/server/subscriptions/sync-merchant";
import { forgetWebhooksJob } from "@/server/webhooks/jobs";
import { processWebhookJob } from "@/server/webhooks/process-webhook";

export const TASKS: readonly Task[] = [
  ...importJobs,
  ...staffJobs,
  syncJob,
  sweepJob,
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
