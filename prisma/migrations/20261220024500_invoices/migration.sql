ALTER TABLE "Merchant" RENAME COLUMN "erasedAt" TO "invoicesFrom";

CREATE TYPE "UsageStatus" AS ENUM ('counted', 'released', 'reversed');

CREATE TYPE "InvoiceStatus" AS ENUM ('draft', 'held', 'approved', 'collecting', 'collected', 'carried', 'written_off', 'void');

CREATE TYPE "Channel" AS ENUM ('app', 'slack', 'email');

CREATE TYPE "DeliveryStatus" AS ENUM ('pending', 'delivered', 'failed');

ALTER TABLE "Installation" ADD COLUMN     "alerted" TEXT[] DEFAULT ARRAY[]::TEXT[],
ADD COLUMN     "invoiceSettings" JSONB,
ADD COLUMN     "lastInvoiceNumber" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "workerSeenAt" TIMESTAMPTZ(3);

ALTER TABLE "Staff" ADD COLUMN     "wantsAlerts" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "Merchant" ADD COLUMN     "announced" TEXT,
ADD COLUMN     "closeDueAt" TIMESTAMPTZ(3),
ADD COLUMN     "closeProblem" TEXT,
ADD COLUMN     "closedThrough" INTEGER,
ADD COLUMN     "isNearCap" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "referralRule" JSONB,
ADD COLUMN     "trialLimits" JSONB NOT NULL DEFAULT '{}';

ALTER TABLE "Charge" ADD COLUMN     "invoiceId" UUID,
ADD COLUMN     "number" SERIAL NOT NULL;

CREATE TABLE "Referral" (
    "id" BIGSERIAL NOT NULL,
    "merchantId" UUID NOT NULL,
    "customerId" TEXT,
    "customerEmail" TEXT,
    "referredAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Referral_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "OrderExclusion" (
    "merchantId" UUID NOT NULL,
    "order" TEXT NOT NULL,

    CONSTRAINT "OrderExclusion_pkey" PRIMARY KEY ("merchantId","order")
);

CREATE TABLE "UsageEvent" (
    "merchantId" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "meter" TEXT NOT NULL,
    "quantity" INTEGER NOT NULL,
    "status" "UsageStatus" NOT NULL DEFAULT 'counted',
    "occurredAt" TIMESTAMPTZ(3) NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL,
    "answer" JSONB,

    CONSTRAINT "UsageEvent_pkey" PRIMARY KEY ("merchantId","key")
);

CREATE TABLE "UsageCounter" (
    "merchantId" UUID NOT NULL,
    "meter" TEXT NOT NULL,
    "start" TIMESTAMPTZ(3) NOT NULL,
    "end" TIMESTAMPTZ(3) NOT NULL,
    "used" BIGINT NOT NULL,

    CONSTRAINT "UsageCounter_pkey" PRIMARY KEY ("merchantId","meter")
);

CREATE TABLE "Invoice" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "number" INTEGER,
    "status" "InvoiceStatus" NOT NULL,
    "periodIndex" INTEGER NOT NULL,
    "periodStart" TIMESTAMPTZ(3) NOT NULL,
    "periodEnd" TIMESTAMPTZ(3) NOT NULL,
    "isInterim" BOOLEAN NOT NULL,
    "currency" TEXT NOT NULL,
    "terms" JSONB NOT NULL,
    "lines" JSONB NOT NULL,
    "adjustments" JSONB NOT NULL DEFAULT '[]',
    "rates" JSONB NOT NULL,
    "inAdvance" BIGINT NOT NULL,
    "amount" BIGINT,
    "previousAmount" BIGINT,
    "collected" BIGINT NOT NULL DEFAULT 0,
    "carried" BIGINT NOT NULL DEFAULT 0,
    "flags" JSONB NOT NULL,
    "fingerprint" TEXT NOT NULL,
    "parties" JSONB,
    "reason" TEXT,
    "isWaived" BOOLEAN NOT NULL DEFAULT false,
    "obstacle" TEXT,
    "collectAt" TIMESTAMPTZ(3),
    "approvedBy" TEXT,
    "approvedAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Invoice_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "InvoiceOrder" (
    "invoiceId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "periodIndex" INTEGER NOT NULL,
    "label" TEXT NOT NULL,
    "externalId" TEXT,
    "placedAt" TIMESTAMPTZ(3) NOT NULL,
    "customer" TEXT,
    "rank" INTEGER,
    "reason" TEXT NOT NULL,
    "working" TEXT NOT NULL,
    "base" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "fee" BIGINT,

    CONSTRAINT "InvoiceOrder_pkey" PRIMARY KEY ("invoiceId","position")
);

CREATE TABLE "Delivery" (
    "id" UUID NOT NULL,
    "channel" "Channel" NOT NULL,
    "event" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "status" "DeliveryStatus" NOT NULL DEFAULT 'pending',
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Delivery_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Referral_merchantId_customerId_idx" ON "Referral"("merchantId", "customerId");

CREATE INDEX "Referral_merchantId_customerEmail_idx" ON "Referral"("merchantId", "customerEmail");

CREATE INDEX "UsageEvent_merchantId_occurredAt_idx" ON "UsageEvent"("merchantId", "occurredAt");

CREATE UNIQUE INDEX "Invoice_number_key" ON "Invoice"("number");

CREATE INDEX "Invoice_merchantId_periodIndex_idx" ON "Invoice"("merchantId", "periodIndex");

CREATE INDEX "Invoice_status_periodEnd_idx" ON "Invoice"("status", "periodEnd");

CREATE INDEX "Delivery_createdAt_idx" ON "Delivery"("createdAt");

CREATE INDEX "Charge_invoiceId_idx" ON "Charge"("invoiceId");

ALTER TABLE "Charge" ADD CONSTRAINT "Charge_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Invoice" ADD CONSTRAINT "Invoice_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "InvoiceOrder" ADD CONSTRAINT "InvoiceOrder_invoiceId_fkey" FOREIGN KEY ("invoiceId") REFERENCES "Invoice"("id") ON DELETE CASCADE ON UPDATE CASCADE;


-- Approval freezes an invoice.
CREATE FUNCTION refuse_change_to_approved_invoice() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' OR
    (NEW.number, NEW."merchantId", NEW."periodStart", NEW."periodEnd", NEW.currency, NEW.terms, NEW.lines, NEW.rates, NEW."inAdvance", NEW.amount, NEW.parties) IS DISTINCT FROM
    (OLD.number, OLD."merchantId", OLD."periodStart", OLD."periodEnd", OLD.currency, OLD.terms, OLD.lines, OLD.rates, OLD."inAdvance", OLD.amount, OLD.parties)
  THEN RAISE EXCEPTION 'An approved invoice cannot be changed';
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON "Invoice" FOR EACH ROW WHEN (OLD.number IS NOT NULL)
  EXECUTE FUNCTION refuse_change_to_approved_invoice();

ALTER TABLE "Invoice" ADD CONSTRAINT "Invoice_numbered_once_approved" CHECK (status = 'void' OR (number IS NULL) = (status IN ('draft', 'held')));
ALTER TABLE "UsageEvent" ADD CONSTRAINT "UsageEvent_quantity_positive" CHECK (quantity > 0);
