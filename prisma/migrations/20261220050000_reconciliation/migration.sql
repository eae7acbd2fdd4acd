CREATE TYPE "BillingMode" AS ENUM ('billing_api', 'app_pricing');

CREATE TYPE "ReportStatus" AS ENUM ('unconfirmed', 'confirmed', 'failed', 'baseline');

CREATE TYPE "RunStatus" AS ENUM ('running', 'needs_confirmation', 'done', 'cancelled');

CREATE TYPE "RunItemStatus" AS ENUM ('waiting', 'unchanged', 'repaired', 'held', 'unreachable');

CREATE TYPE "FindingStatus" AS ENUM ('open', 'resolved', 'dismissed', 'cleared');



ALTER TYPE "ChargeKind" ADD VALUE 'event';
ALTER TYPE "ChargeKind" ADD VALUE 'metered';

ALTER TABLE "Installation" ADD COLUMN     "eventsThrough" TIMESTAMPTZ(3),
ADD COLUMN     "hasEventsQuery" BOOLEAN,
ADD COLUMN     "usesAppPricing" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "Merchant" ADD COLUMN     "billingMode" "BillingMode" NOT NULL DEFAULT 'billing_api';

ALTER TABLE "Agreement" ADD COLUMN     "shopifyMeters" TEXT[] DEFAULT ARRAY[]::TEXT[];

ALTER TABLE "Subscription" ADD COLUMN     "contract" JSONB,
ADD COLUMN     "isMissing" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "pricingHandle" TEXT;

ALTER TABLE "Charge" ADD COLUMN     "shopifyAmount" BIGINT;

ALTER TABLE "Invoice" ADD COLUMN     "endedAt" TIMESTAMPTZ(3);

CREATE TABLE "Freeze" (
    "merchantId" UUID NOT NULL,
    "id" SERIAL NOT NULL,
    "start" TIMESTAMPTZ(3) NOT NULL,
    "end" TIMESTAMPTZ(3),

    CONSTRAINT "Freeze_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PartnerEvent" (
    "id" TEXT NOT NULL,
    "merchantId" UUID NOT NULL,
    "type" TEXT NOT NULL,
    "occurredAt" TIMESTAMPTZ(3) NOT NULL,
    "name" TEXT,
    "amount" BIGINT,
    "currency" TEXT,
    "quantity" TEXT,
    "isFollowed" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "PartnerEvent_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "UsageReport" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "subscriptionId" UUID NOT NULL,
    "meter" TEXT NOT NULL,
    "quantity" TEXT NOT NULL,
    "cycleEnd" TIMESTAMPTZ(3) NOT NULL,
    "status" "ReportStatus" NOT NULL,
    "chargeId" UUID,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "UsageReport_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PayoutImport" (
    "id" UUID NOT NULL,
    "fileName" TEXT NOT NULL,
    "rows" INTEGER NOT NULL,
    "added" INTEGER NOT NULL,
    "firstCharge" TIMESTAMPTZ(3) NOT NULL,
    "lastPayoutAt" TIMESTAMPTZ(3),
    "importedBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "PayoutImport_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PayoutRow" (
    "id" TEXT NOT NULL,
    "merchantId" UUID,
    "shop" TEXT,
    "type" TEXT NOT NULL,
    "kind" "TransactionKind",
    "shopifyChargeId" TEXT,
    "chargedAt" TIMESTAMPTZ(3) NOT NULL,
    "paidOutAt" TIMESTAMPTZ(3),
    "sale" BIGINT NOT NULL,
    "shopifyFee" BIGINT NOT NULL,
    "processingFee" BIGINT NOT NULL,
    "regulatoryFee" BIGINT NOT NULL,
    "share" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "transactionId" TEXT,

    CONSTRAINT "PayoutRow_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ReconciliationRun" (
    "id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "status" "RunStatus" NOT NULL,
    "isDry" BOOLEAN NOT NULL,
    "scope" TEXT NOT NULL,
    "total" INTEGER NOT NULL,
    "partnerThrough" TIMESTAMPTZ(3),
    "partnerNotice" TEXT,
    "mayCancel" BOOLEAN NOT NULL DEFAULT false,
    "startedBy" TEXT NOT NULL,
    "startedAt" TIMESTAMPTZ(3) NOT NULL,
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "ReconciliationRun_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "RunItem" (
    "runId" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "status" "RunItemStatus" NOT NULL DEFAULT 'waiting',
    "change" JSON,
    "findings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "problem" TEXT,

    CONSTRAINT "RunItem_pkey" PRIMARY KEY ("runId","merchantId")
);

CREATE TABLE "Finding" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "key" TEXT,
    "subjectId" TEXT,
    "ours" TEXT NOT NULL,
    "theirs" TEXT NOT NULL,
    "stake" BIGINT,
    "currency" TEXT,
    "status" "FindingStatus" NOT NULL DEFAULT 'open',
    "assigneeId" UUID,
    "assignee" TEXT,
    "note" TEXT,
    "closedBy" TEXT,
    "closedAt" TIMESTAMPTZ(3),
    "raisedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Finding_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Figure" (
    "id" TEXT NOT NULL,
    "merchantId" UUID,
    "measure" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "amount" BIGINT NOT NULL,
    "label" TEXT NOT NULL,
    "path" TEXT,

    CONSTRAINT "Figure_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "DayTotal" (
    "measure" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "amount" BIGINT NOT NULL,
    "figures" INTEGER NOT NULL,

    CONSTRAINT "DayTotal_pkey" PRIMARY KEY ("measure","currency","day")
);

CREATE TABLE "StaleFigures" (
    "id" BIGSERIAL NOT NULL,
    "merchantId" UUID,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "StaleFigures_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Freeze_merchantId_idx" ON "Freeze"("merchantId");

CREATE INDEX "PartnerEvent_merchantId_occurredAt_idx" ON "PartnerEvent"("merchantId", "occurredAt");

CREATE INDEX "PartnerEvent_isFollowed_idx" ON "PartnerEvent"("isFollowed");

CREATE INDEX "UsageReport_merchantId_cycleEnd_idx" ON "UsageReport"("merchantId", "cycleEnd");

CREATE UNIQUE INDEX "PayoutRow_transactionId_key" ON "PayoutRow"("transactionId");

CREATE INDEX "PayoutRow_merchantId_idx" ON "PayoutRow"("merchantId");

CREATE INDEX "PayoutRow_shop_idx" ON "PayoutRow"("shop");

CREATE UNIQUE INDEX "ReconciliationRun_key_key" ON "ReconciliationRun"("key");

CREATE INDEX "ReconciliationRun_status_idx" ON "ReconciliationRun"("status");

CREATE INDEX "RunItem_runId_status_idx" ON "RunItem"("runId", "status");

CREATE INDEX "Finding_status_raisedAt_idx" ON "Finding"("status", "raisedAt");

CREATE UNIQUE INDEX "Finding_merchantId_key_key" ON "Finding"("merchantId", "key");

CREATE INDEX "Figure_merchantId_idx" ON "Figure"("merchantId");

CREATE INDEX "Figure_measure_currency_at_idx" ON "Figure"("measure", "currency", "at");

CREATE INDEX "StaleFigures_dueAt_idx" ON "StaleFigures"("dueAt");

CREATE INDEX "StaleFigures_merchantId_idx" ON "StaleFigures"("merchantId");

ALTER TABLE "RunItem" ADD CONSTRAINT "RunItem_runId_fkey" FOREIGN KEY ("runId") REFERENCES "ReconciliationRun"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "RunItem" ADD CONSTRAINT "RunItem_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Finding" ADD CONSTRAINT "Finding_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;


-- What was stored before these columns existed.
UPDATE "Charge" SET "shopifyAmount" = amount WHERE "shopifyId" IS NOT NULL;
UPDATE "Invoice" i SET "endedAt" = e."occurredAt" FROM "LedgerEntry" e
  WHERE e."subjectId" = i.id::text AND e.kind IN ('invoice.voided', 'invoice.written_off');
INSERT INTO "Freeze" ("merchantId", start)
  SELECT id, (SELECT coalesce(max("occurredAt"), m."createdAt") FROM "LedgerEntry" WHERE "merchantId" = m.id)
  FROM "Merchant" m WHERE block = 'frozen';
INSERT INTO "StaleFigures" ("merchantId", "dueAt") SELECT id, 'epoch' FROM "Merchant";

CREATE FUNCTION mark_figures_stale() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "StaleFigures" ("merchantId", "dueAt") VALUES (NEW."merchantId", 'epoch');
  RETURN NULL;
END $$;

CREATE TRIGGER stale_figures AFTER INSERT ON "LedgerEntry"
  FOR EACH ROW WHEN (NEW."merchantId" IS NOT NULL) EXECUTE FUNCTION mark_figures_stale();
