CREATE TYPE "EntitlementStatus" AS ENUM ('reserved', 'released', 'pending', 'active', 'failed', 'ended');

CREATE TYPE "Platform" AS ENUM ('shopify', 'woocommerce', 'bigcommerce', 'other');

CREATE TYPE "PaymentStatus" AS ENUM ('pending', 'awaiting_confirmation', 'failed', 'expired', 'underpaid', 'confirmed', 'overpaid');

CREATE TYPE "PaymentEventType" AS ENUM ('pending', 'received', 'failed', 'expired');

CREATE TYPE "OverpaymentOutcome" AS ENUM ('balance', 'refund');

ALTER TABLE "Installation" ADD COLUMN     "paymentsCursor" TEXT,
ADD COLUMN     "paymentsProblem" TEXT;

ALTER TABLE "Merchant" ADD COLUMN     "platform" "Platform" NOT NULL DEFAULT 'shopify';

ALTER TABLE "Agreement" ADD COLUMN     "addOns" JSONB NOT NULL DEFAULT '[]';

ALTER TABLE "Subscription" ADD COLUMN     "addOns" JSONB NOT NULL DEFAULT '[]';

ALTER TABLE "Invoice" ADD COLUMN     "dueAt" TIMESTAMPTZ(3),
ADD COLUMN     "isDirect" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "Delivery" ADD COLUMN     "invoiceId" UUID;

ALTER TABLE "CreditNote" ADD COLUMN     "isDirect" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "share" TEXT;

CREATE TABLE "AddOn" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "definition" JSONB NOT NULL,
    "archived" BOOLEAN NOT NULL DEFAULT false,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "AddOn_pkey" PRIMARY KEY ("handle")
);

CREATE TABLE "Bundle" (
    "handle" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "definition" JSONB NOT NULL,
    "archived" BOOLEAN NOT NULL DEFAULT false,
    "version" INTEGER NOT NULL DEFAULT 1,

    CONSTRAINT "Bundle_pkey" PRIMARY KEY ("handle")
);

CREATE TABLE "Entitlement" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "handle" TEXT NOT NULL,
    "offerId" UUID NOT NULL,
    "subscriptionId" UUID,
    "quantity" INTEGER NOT NULL,
    "recurs" BOOLEAN NOT NULL,
    "line" JSONB NOT NULL,
    "status" "EntitlementStatus" NOT NULL,
    "problem" TEXT,
    "startsAt" TIMESTAMPTZ(3),
    "endsAt" TIMESTAMPTZ(3),
    "dueAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Entitlement_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Payment" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "reference" TEXT NOT NULL,
    "invoiceId" UUID,
    "orderId" TEXT,
    "orderName" TEXT,
    "key" TEXT,
    "status" "PaymentStatus" NOT NULL DEFAULT 'pending',
    "currency" TEXT NOT NULL,
    "expected" BIGINT NOT NULL,
    "received" BIGINT NOT NULL DEFAULT 0,
    "excess" BIGINT NOT NULL DEFAULT 0,
    "isLate" BOOLEAN NOT NULL DEFAULT false,
    "isAccepted" BOOLEAN NOT NULL DEFAULT false,
    "expiresAt" TIMESTAMPTZ(3),
    "dueAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Payment_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PaymentEvent" (
    "id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "paymentId" UUID,
    "problem" TEXT,
    "reference" TEXT NOT NULL,
    "type" "PaymentEventType" NOT NULL,
    "transferId" TEXT,
    "bankReference" TEXT,
    "amount" BIGINT,
    "currency" TEXT,
    "occurredAt" TIMESTAMPTZ(3) NOT NULL,
    "recordedBy" TEXT NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL,
    "reversedAt" TIMESTAMPTZ(3),

    CONSTRAINT "PaymentEvent_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Overpayment" (
    "id" UUID NOT NULL,
    "paymentId" UUID NOT NULL,
    "outcome" "OverpaymentOutcome" NOT NULL,
    "amount" BIGINT NOT NULL,
    "recordedBy" TEXT NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Overpayment_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Entitlement_merchantId_idx" ON "Entitlement"("merchantId");

CREATE INDEX "Entitlement_status_handle_idx" ON "Entitlement"("status", "handle");

CREATE INDEX "Entitlement_dueAt_idx" ON "Entitlement"("dueAt");

CREATE UNIQUE INDEX "Payment_reference_key" ON "Payment"("reference");

CREATE UNIQUE INDEX "Payment_invoiceId_key" ON "Payment"("invoiceId");

CREATE INDEX "Payment_createdAt_idx" ON "Payment"("createdAt");

CREATE INDEX "Payment_excess_idx" ON "Payment"("excess");

CREATE INDEX "Payment_dueAt_idx" ON "Payment"("dueAt");

CREATE UNIQUE INDEX "Payment_merchantId_key_key" ON "Payment"("merchantId", "key");

CREATE UNIQUE INDEX "PaymentEvent_key_key" ON "PaymentEvent"("key");

CREATE INDEX "PaymentEvent_paymentId_idx" ON "PaymentEvent"("paymentId");

CREATE INDEX "PaymentEvent_transferId_idx" ON "PaymentEvent"("transferId");

CREATE INDEX "PaymentEvent_problem_idx" ON "PaymentEvent"("problem");

CREATE INDEX "Overpayment_paymentId_idx" ON "Overpayment"("paymentId");

CREATE INDEX "Invoice_status_dueAt_idx" ON "Invoice"("status", "dueAt");

ALTER TABLE "Entitlement" ADD CONSTRAINT "Entitlement_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Entitlement" ADD CONSTRAINT "Entitlement_handle_fkey" FOREIGN KEY ("handle") REFERENCES "AddOn"("handle") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Entitlement" ADD CONSTRAINT "Entitlement_subscriptionId_fkey" FOREIGN KEY ("subscriptionId") REFERENCES "Subscription"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Payment" ADD CONSTRAINT "Payment_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Payment" ADD CONSTRAINT "Payment_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "PaymentEvent" ADD CONSTRAINT "PaymentEvent_paymentId_fkey" FOREIGN KEY ("paymentId") REFERENCES "Payment"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Overpayment" ADD CONSTRAINT "Overpayment_paymentId_fkey" FOREIGN KEY ("paymentId") REFERENCES "Payment"("id") ON DELETE RESTRICT ON UPDATE CASCADE;


ALTER TABLE "Entitlement" ADD CONSTRAINT "Entitlement_quantity_positive" CHECK (quantity > 0);
ALTER TABLE "Payment" ADD CONSTRAINT "Payment_for_one_thing" CHECK (("invoiceId" IS NULL) <> ("orderId" IS NULL));
ALTER TABLE "PaymentEvent" ADD CONSTRAINT "PaymentEvent_money_is_whole" CHECK (type <> 'received' OR (amount > 0 AND currency IS NOT NULL AND "transferId" IS NOT NULL));
ALTER TABLE "Overpayment" ADD CONSTRAINT "Overpayment_amount_positive" CHECK (amount > 0);
