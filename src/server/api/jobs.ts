import { deliverJob } from "@/server/accounts/deliveries";
import { entitlementSweepJob } from "@/server/accounts/entitlements";
import { purgeOldDeliveriesJob } from "@/server/accounts/outbox";
import { closePeriodsJob, collectInvoicesJob, invoiceSweepJob } from "@/server/books/invoices";
import { verifyLedgerJob } from "@/server/books/ledger";
import { expirePaymentsJob, pollPaymentsJob } from "@/server/books/payments";
import { pollContractJob, reportAfterUninstallJob } from "@/server/channels/app-pricing";
import { partnerSyncJob } from "@/server/channels/partner";
import { checkPendingCreditsJob } from "@/server/channels/shopify-credits";
import { syncJob, syncSweepJob } from "@/server/channels/sync";
import { followUpOperationsJob, sendOperationJob } from "@/server/gateway/operations";
import { purgeOldWebhooksJob } from "@/server/gateway/webhook-inbox";
import { importJobs } from "@/server/metering/imports";
import { backfillJob, outageWatchJob } from "@/server/metering/orders";
import { alertJob } from "@/server/office/alerts";
import { monthlyFiguresJob } from "@/server/office/home";
import { nightlyReconciliationJob, reconciliationRunJob } from "@/server/office/reconciliation";
import { figuresJob } from "@/server/office/reports";
import { staffJobs } from "@/server/office/staff";
import { processWebhookJob } from "@/server/office/webhooks";
import type { RunnableJob } from "@/server/platform/queue";
import { billContractJob, recordContractOrderJob } from "@/server/store/contracts";
import { collectBalanceJob } from "@/server/store/pre-orders";
import { contractPageJob, storeSweepJob, storeSyncJob } from "@/server/store/store-billing";

/** Every job that the worker runs. */
export const JOBS: readonly RunnableJob[] = [
  ...importJobs,
  ...staffJobs,
  syncJob,
  syncSweepJob,
  followUpOperationsJob,
  processWebhookJob,
  sendOperationJob,
  entitlementSweepJob,
  pollPaymentsJob,
  expirePaymentsJob,
  storeSweepJob,
  storeSyncJob,
  contractPageJob,
  billContractJob,
  recordContractOrderJob,
  collectBalanceJob,
  purgeOldWebhooksJob,
  invoiceSweepJob,
  closePeriodsJob,
  collectInvoicesJob,
  backfillJob,
  partnerSyncJob,
  checkPendingCreditsJob,
  pollContractJob,
  reportAfterUninstallJob,
  reconciliationRunJob,
  nightlyReconciliationJob,
  verifyLedgerJob,
  figuresJob,
  outageWatchJob,
  monthlyFiguresJob,
  deliverJob,
  alertJob,
  purgeOldDeliveriesJob,
];
