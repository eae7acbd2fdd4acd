CREATE TYPE "Block" AS ENUM ('frozen', 'uninstalled');

CREATE TYPE "ConnectionState" AS ENUM ('unchecked', 'ok', 'no_token', 'unauthorized', 'frozen', 'forbidden', 'gone', 'locked', 'inactive', 'access_denied', 'throttled', 'timeout', 'unavailable', 'bad_reply', 'uninstalled');

CREATE TYPE "SubscriptionStatus" AS ENUM ('creating', 'failed', 'pending', 'active', 'frozen', 'declined', 'expired', 'cancelled');

CREATE TYPE "Replacement" AS ENUM ('standard', 'immediately', 'next_cycle');

CREATE TYPE "ChargeKind" AS ENUM ('one_time', 'usage');

CREATE TYPE "OperationStatus" AS ENUM ('queued', 'sending', 'unknown', 'failed', 'succeeded', 'dismissed');

CREATE TYPE "WebhookStatus" AS ENUM ('pending', 'processed', 'ignored', 'dead');

ALTER TABLE "Installation" ADD COLUMN     "demoDaysAhead" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "lastBadSignatureAt" TIMESTAMPTZ(3),
ADD COLUMN     "trialPlanId" UUID;

ALTER TABLE "Merchant" ADD COLUMN     "anchors" TIMESTAMPTZ(3)[] DEFAULT ARRAY[]::TIMESTAMPTZ(3)[],
ADD COLUMN     "billingEndsAt" TIMESTAMPTZ(3),
ADD COLUMN     "block" "Block",
ADD COLUMN     "erasedAt" TIMESTAMPTZ(3);

ALTER TABLE "Agreement" ADD COLUMN     "discount" JSONB,
ADD COLUMN     "discountEndsAt" TIMESTAMPTZ(3),
ADD COLUMN     "endsAt" TIMESTAMPTZ(3),
ADD COLUMN     "subscriptionId" UUID,
ADD COLUMN     "test" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "trialEndsAt" TIMESTAMPTZ(3);

ALTER TABLE "OrderCopy" ADD COLUMN     "statusAssumed" BOOLEAN NOT NULL DEFAULT false;

CREATE TABLE "ApiKey" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "hint" TEXT NOT NULL,
    "createdBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "lastUsedAt" TIMESTAMPTZ(3),
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "ApiKey_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "OrderRefund" (
    "merchantId" UUID NOT NULL,
    "orderId" TEXT NOT NULL,
    "refundId" TEXT NOT NULL,
    "goods" BIGINT NOT NULL,
    "goodsTax" BIGINT NOT NULL,
    "isSplit" BOOLEAN NOT NULL,
    "paidBack" BIGINT NOT NULL,
    "paidBackCurrency" TEXT,

    CONSTRAINT "OrderRefund_pkey" PRIMARY KEY ("merchantId","orderId","refundId")
);

CREATE TABLE "Install" (
    "merchantId" UUID NOT NULL,
    "token" BYTEA,
    "tokenExpiresAt" TIMESTAMPTZ(3),
    "confirmedAt" TIMESTAMPTZ(3) NOT NULL,
    "state" "ConnectionState" NOT NULL DEFAULT 'unchecked',
    "stateDetail" TEXT,
    "checkedAt" TIMESTAMPTZ(3),
    "syncedAt" TIMESTAMPTZ(3),
    "syncDueAt" TIMESTAMPTZ(3),
    "lastReading" INTEGER NOT NULL DEFAULT 0,
    "appliedReading" INTEGER NOT NULL DEFAULT 0,
    "currency" TEXT,
    "isDevelopment" BOOLEAN NOT NULL DEFAULT false,
    "shopName" TEXT,
    "shopEmail" TEXT,

    CONSTRAINT "Install_pkey" PRIMARY KEY ("merchantId")
);

CREATE TABLE "Subscription" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "number" SERIAL NOT NULL,
    "shopifyId" TEXT,
    "status" "SubscriptionStatus" NOT NULL,
    "isOurs" BOOLEAN NOT NULL,
    "planId" UUID,
    "isCustom" BOOLEAN NOT NULL,
    "name" TEXT NOT NULL,
    "terms" JSONB NOT NULL,
    "discount" JSONB,
    "discountCodeId" UUID,
    "discountEndsAt" TIMESTAMPTZ(3),
    "test" BOOLEAN NOT NULL,
    "replacement" "Replacement" NOT NULL,
    "confirmationUrl" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "withdrawnAt" TIMESTAMPTZ(3),
    "approvedAt" TIMESTAMPTZ(3),
    "endedAt" TIMESTAMPTZ(3),
    "prorated" BOOLEAN NOT NULL DEFAULT false,
    "periodEnd" TIMESTAMPTZ(3),
    "usageLineItemId" TEXT,
    "balanceUsed" BIGINT,
    "alert" TEXT,

    CONSTRAINT "Subscription_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "DiscountCode" (
    "id" UUID NOT NULL,
    "code" TEXT NOT NULL,
    "discount" JSONB NOT NULL,
    "currency" TEXT NOT NULL,
    "planIds" UUID[],
    "maxUses" INTEGER,
    "active" BOOLEAN NOT NULL DEFAULT true,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "DiscountCode_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Charge" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "subscriptionId" UUID,
    "shopifyId" TEXT,
    "kind" "ChargeKind" NOT NULL,
    "status" "SubscriptionStatus" NOT NULL,
    "isOurs" BOOLEAN NOT NULL,
    "name" TEXT NOT NULL,
    "amount" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "test" BOOLEAN NOT NULL,
    "confirmationUrl" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Charge_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Operation" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "requestHash" TEXT NOT NULL,
    "subjectId" UUID,
    "summary" TEXT NOT NULL,
    "reason" TEXT,
    "input" JSONB NOT NULL,
    "change" JSON,
    "actor" JSONB NOT NULL,
    "status" "OperationStatus" NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "confirmationUrl" TEXT,
    "problem" TEXT,
    "refused" BOOLEAN NOT NULL DEFAULT false,
    "dueAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Operation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Webhook" (
    "id" UUID NOT NULL,
    "webhookId" TEXT NOT NULL,
    "topic" TEXT NOT NULL,
    "shop" TEXT NOT NULL,
    "body" BYTEA,
    "status" "WebhookStatus" NOT NULL,
    "outcome" TEXT,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "triggeredAt" TIMESTAMPTZ(3) NOT NULL,
    "receivedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Webhook_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PrivacyRequest" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "customerId" TEXT,
    "customerEmail" TEXT,
    "orderIds" TEXT[],
    "receivedAt" TIMESTAMPTZ(3) NOT NULL,
    "answeredAt" TIMESTAMPTZ(3),

    CONSTRAINT "PrivacyRequest_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "ApiKey_hash_key" ON "ApiKey"("hash");

CREATE INDEX "Install_syncDueAt_idx" ON "Install"("syncDueAt");

CREATE UNIQUE INDEX "Subscription_shopifyId_key" ON "Subscription"("shopifyId");

CREATE INDEX "Subscription_merchantId_createdAt_idx" ON "Subscription"("merchantId", "createdAt");

CREATE INDEX "Subscription_discountCodeId_idx" ON "Subscription"("discountCodeId");

CREATE INDEX "Subscription_status_idx" ON "Subscription"("status");

CREATE UNIQUE INDEX "DiscountCode_code_key" ON "DiscountCode"("code");

CREATE UNIQUE INDEX "Charge_shopifyId_key" ON "Charge"("shopifyId");

CREATE INDEX "Charge_merchantId_createdAt_idx" ON "Charge"("merchantId", "createdAt");

CREATE INDEX "Operation_status_createdAt_idx" ON "Operation"("status", "createdAt");

CREATE INDEX "Operation_dueAt_idx" ON "Operation"("dueAt");

CREATE UNIQUE INDEX "Operation_merchantId_key_key" ON "Operation"("merchantId", "key");

CREATE UNIQUE INDEX "Webhook_webhookId_key" ON "Webhook"("webhookId");

CREATE INDEX "Webhook_status_receivedAt_idx" ON "Webhook"("status", "receivedAt");

CREATE INDEX "Webhook_shop_idx" ON "Webhook"("shop");

CREATE INDEX "Webhook_receivedAt_idx" ON "Webhook"("receivedAt");

CREATE INDEX "PrivacyRequest_merchantId_idx" ON "PrivacyRequest"("merchantId");

ALTER TABLE "Installation" ADD CONSTRAINT "Installation_trialPlanId_fkey" FOREIGN KEY ("trialPlanId") REFERENCES "Plan"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Agreement" ADD CONSTRAINT "Agreement_subscriptionId_fkey" FOREIGN KEY ("subscriptionId") REFERENCES "Subscription"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Install" ADD CONSTRAINT "Install_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Subscription" ADD CONSTRAINT "Subscription_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Subscription" ADD CONSTRAINT "Subscription_planId_fkey" FOREIGN KEY ("planId") REFERENCES "Plan"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Subscription" ADD CONSTRAINT "Subscription_discountCodeId_fkey" FOREIGN KEY ("discountCodeId") REFERENCES "DiscountCode"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Charge" ADD CONSTRAINT "Charge_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Charge" ADD CONSTRAINT "Charge_subscriptionId_fkey" FOREIGN KEY ("subscriptionId") REFERENCES "Subscription"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Operation" ADD CONSTRAINT "Operation_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "PrivacyRequest" ADD CONSTRAINT "PrivacyRequest_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- Periods counted from the trial's end, which may now move without them.
UPDATE "Merchant" SET anchors = ARRAY["trialEndsAt"] WHERE "billingStartsAt" IS NOT NULL;

ALTER TABLE "Merchant"
    DROP CONSTRAINT "Merchant_whole_calendar",
    ADD CONSTRAINT "Merchant_whole_calendar" CHECK (("billingStartsAt" IS NULL) = (cardinality(anchors) = 0));

ALTER TABLE "Agreement" ADD CONSTRAINT "Agreement_ends_after_start" CHECK ("endsAt" >= "effectiveFrom");

ALTER TABLE "Charge" ADD CONSTRAINT "Charge_ours_positive" CHECK (NOT "isOurs" OR amount > 0);
