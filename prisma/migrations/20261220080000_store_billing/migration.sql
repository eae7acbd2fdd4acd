CREATE TYPE "Biller" AS ENUM ('app', 'tallyhouse');

CREATE TYPE "LastResort" AS ENUM ('pause', 'cancel');

CREATE TYPE "ContractStatus" AS ENUM ('creating', 'active', 'paused', 'cancelled', 'expired', 'failed');

CREATE TYPE "AttemptStatus" AS ENUM ('creating', 'pending', 'challenged', 'succeeded', 'failed');

CREATE TYPE "BalanceStatus" AS ENUM ('scheduled', 'collecting', 'collected', 'failed', 'paid_elsewhere', 'cancelled');

ALTER TABLE "Delivery" ADD COLUMN     "merchantId" UUID;

CREATE TABLE "StoreBilling" (
    "merchantId" UUID NOT NULL,
    "isOn" BOOLEAN NOT NULL,
    "biller" "Biller" NOT NULL,
    "billsFrom" TIMESTAMPTZ(3) NOT NULL,
    "retryDays" INTEGER[],
    "lastResort" "LastResort" NOT NULL,
    "missingScopes" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "problem" TEXT,
    "contractsThrough" TIMESTAMPTZ(3),
    "ordersThrough" TIMESTAMPTZ(3),
    "syncedAt" TIMESTAMPTZ(3),
    "dueAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "StoreBilling_pkey" PRIMARY KEY ("merchantId")
);

CREATE TABLE "StoreContract" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "shopifyId" TEXT,
    "status" "ContractStatus" NOT NULL,
    "customerId" TEXT,
    "customerHash" TEXT,
    "customerName" TEXT,
    "customerEmail" TEXT,
    "isErased" BOOLEAN NOT NULL DEFAULT false,
    "hasPaymentMethod" BOOLEAN NOT NULL,
    "currency" TEXT NOT NULL,
    "amount" BIGINT NOT NULL,
    "lines" JSONB NOT NULL,
    "productIds" TEXT[],
    "variantIds" TEXT[],
    "sellingPlanIds" TEXT[],
    "billingInterval" TEXT NOT NULL,
    "billingCount" INTEGER NOT NULL,
    "deliveryInterval" TEXT NOT NULL,
    "deliveryCount" INTEGER NOT NULL,
    "isPrepaid" BOOLEAN NOT NULL,
    "minCycles" INTEGER,
    "maxCycles" INTEGER,
    "originOrder" TEXT,
    "importedId" TEXT,
    "cyclesBilled" INTEGER NOT NULL DEFAULT 0,
    "nextCycle" INTEGER,
    "nextBillingAt" TIMESTAMPTZ(3),
    "retryAt" TIMESTAMPTZ(3),
    "firstBillingAt" TIMESTAMPTZ(3),
    "resumedAt" TIMESTAMPTZ(3),
    "lastEndTold" INTEGER NOT NULL DEFAULT 0,
    "lastSkipTold" INTEGER NOT NULL DEFAULT 0,
    "alert" TEXT,
    "dueAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "StoreContract_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "BillingAttempt" (
    "id" UUID NOT NULL,
    "contractId" UUID NOT NULL,
    "cycle" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "isOurs" BOOLEAN NOT NULL,
    "status" "AttemptStatus" NOT NULL,
    "followedStatus" "AttemptStatus",
    "code" TEXT,
    "cause" TEXT,
    "orderId" TEXT,
    "orderName" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "BillingAttempt_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "SellingPlan" (
    "merchantId" UUID NOT NULL,
    "shopifyId" TEXT NOT NULL,
    "code" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "category" TEXT NOT NULL,
    "facts" JSON NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "SellingPlan_pkey" PRIMARY KEY ("merchantId","shopifyId")
);

CREATE TABLE "OrderBalance" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "orderId" TEXT NOT NULL,
    "orderName" TEXT NOT NULL,
    "planName" TEXT NOT NULL,
    "status" "BalanceStatus" NOT NULL,
    "amount" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "payableAt" TIMESTAMPTZ(3),
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "isErased" BOOLEAN NOT NULL DEFAULT false,
    "paymentReference" TEXT,
    "problem" TEXT,
    "dueAt" TIMESTAMPTZ(3),

    CONSTRAINT "OrderBalance_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "StoreBilling_dueAt_idx" ON "StoreBilling"("dueAt");

CREATE INDEX "StoreContract_merchantId_nextBillingAt_idx" ON "StoreContract"("merchantId", "nextBillingAt");

CREATE INDEX "StoreContract_dueAt_idx" ON "StoreContract"("dueAt");

CREATE INDEX "StoreContract_alert_idx" ON "StoreContract"("alert");

CREATE UNIQUE INDEX "StoreContract_merchantId_shopifyId_key" ON "StoreContract"("merchantId", "shopifyId");

CREATE UNIQUE INDEX "BillingAttempt_contractId_key_key" ON "BillingAttempt"("contractId", "key");

CREATE INDEX "OrderBalance_dueAt_idx" ON "OrderBalance"("dueAt");

CREATE INDEX "OrderBalance_status_idx" ON "OrderBalance"("status");

CREATE UNIQUE INDEX "OrderBalance_merchantId_orderId_key" ON "OrderBalance"("merchantId", "orderId");

ALTER TABLE "StoreBilling" ADD CONSTRAINT "StoreBilling_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "StoreContract" ADD CONSTRAINT "StoreContract_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "BillingAttempt" ADD CONSTRAINT "BillingAttempt_contractId_fkey" FOREIGN KEY ("contractId") REFERENCES "StoreContract"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "OrderBalance" ADD CONSTRAINT "OrderBalance_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

