CREATE TYPE "TransactionKind" AS ENUM ('subscription_sale', 'usage_sale', 'one_time_sale', 'adjustment', 'credit');

CREATE TYPE "TransactionStanding" AS ENUM ('open', 'matched', 'proration', 'unclear', 'other');

CREATE TYPE "CreditMethod" AS ENUM ('credit', 'refund');

CREATE TYPE "CreditStatus" AS ENUM ('requested', 'rejected', 'withdrawn', 'sending', 'unknown', 'pending', 'applied', 'failed', 'awaiting_shopify', 'refunded', 'cancelled');

ALTER TYPE "ChargeKind" ADD VALUE 'recurring';

ALTER TABLE "Installation" ADD COLUMN     "creditLimits" JSONB,
ADD COLUMN     "lastCreditNoteNumber" INTEGER NOT NULL DEFAULT 0,
ADD COLUMN     "partnerProblem" TEXT,
ADD COLUMN     "transactionsThrough" TIMESTAMPTZ(3);

ALTER TABLE "Charge" ADD COLUMN     "isEstimate" BOOLEAN NOT NULL DEFAULT false,
ADD COLUMN     "periodEnd" TIMESTAMPTZ(3),
ADD COLUMN     "periodStart" TIMESTAMPTZ(3),
ADD COLUMN     "saleId" TEXT;

CREATE TABLE "PartnerSlot" (
    "id" INTEGER NOT NULL,
    "freeAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "PartnerSlot_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PartnerTransaction" (
    "id" TEXT NOT NULL,
    "merchantId" UUID,
    "kind" "TransactionKind" NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "shopifyChargeId" TEXT,
    "gross" BIGINT NOT NULL,
    "fee" BIGINT NOT NULL,
    "net" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "standing" "TransactionStanding" NOT NULL DEFAULT 'open',
    "doubt" TEXT,
    "chargeId" UUID,
    "creditNoteId" UUID,

    CONSTRAINT "PartnerTransaction_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "CreditNote" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "requestHash" TEXT NOT NULL,
    "number" INTEGER,
    "method" "CreditMethod" NOT NULL,
    "status" "CreditStatus" NOT NULL,
    "amount" BIGINT NOT NULL,
    "currency" TEXT NOT NULL,
    "usdValue" BIGINT,
    "test" BOOLEAN NOT NULL,
    "source" JSONB NOT NULL,
    "subject" TEXT NOT NULL,
    "chargeId" UUID,
    "invoiceId" UUID,
    "covers" JSONB NOT NULL,
    "days" JSONB,
    "category" TEXT NOT NULL,
    "note" TEXT NOT NULL,
    "ticketUrl" TEXT,
    "requestedById" UUID,
    "requestedBy" TEXT NOT NULL,
    "requestedAt" TIMESTAMPTZ(3) NOT NULL,
    "overLimit" TEXT,
    "approvedBy" TEXT,
    "approvedAt" TIMESTAMPTZ(3),
    "month" TEXT,
    "parties" JSONB,
    "problem" TEXT,
    "endedAt" TIMESTAMPTZ(3),
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "shopifyId" TEXT,
    "failedIds" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "lookAt" TIMESTAMPTZ(3),
    "viaSupport" TEXT,
    "takenById" UUID,
    "takenBy" TEXT,

    CONSTRAINT "CreditNote_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "PartnerTransaction_merchantId_createdAt_idx" ON "PartnerTransaction"("merchantId", "createdAt");

CREATE INDEX "PartnerTransaction_standing_idx" ON "PartnerTransaction"("standing");

CREATE INDEX "PartnerTransaction_creditNoteId_idx" ON "PartnerTransaction"("creditNoteId");

CREATE UNIQUE INDEX "CreditNote_number_key" ON "CreditNote"("number");

CREATE INDEX "CreditNote_status_requestedAt_idx" ON "CreditNote"("status", "requestedAt");

CREATE INDEX "CreditNote_requestedAt_idx" ON "CreditNote"("requestedAt");

CREATE INDEX "CreditNote_lookAt_idx" ON "CreditNote"("lookAt");

CREATE UNIQUE INDEX "CreditNote_merchantId_key_key" ON "CreditNote"("merchantId", "key");

CREATE INDEX "Charge_subscriptionId_idx" ON "Charge"("subscriptionId");

CREATE INDEX "Charge_saleId_idx" ON "Charge"("saleId");

ALTER TABLE "Charge" ADD CONSTRAINT "Charge_saleId_fkey" FOREIGN KEY ("saleId") REFERENCES "PartnerTransaction"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "PartnerTransaction" ADD CONSTRAINT "PartnerTransaction_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "PartnerTransaction" ADD CONSTRAINT "PartnerTransaction_creditNoteId_fkey" FOREIGN KEY ("creditNoteId") REFERENCES "CreditNote"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "CreditNote" ADD CONSTRAINT "CreditNote_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "CreditNote" ADD CONSTRAINT "CreditNote_chargeId_fkey" FOREIGN KEY ("chargeId") REFERENCES "Charge"("id") ON DELETE SET NULL ON UPDATE CASCADE;


INSERT INTO "PartnerSlot" SELECT id, 'epoch' FROM generate_series(1, 4) AS id;

-- Approval freezes a credit note.
CREATE FUNCTION refuse_change_to_credit_note() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE'
    OR (NEW.number, NEW."merchantId", NEW.method, NEW.amount, NEW.currency, NEW."chargeId", NEW.subject, NEW.parties)
    IS DISTINCT FROM (OLD.number, OLD."merchantId", OLD.method, OLD.amount, OLD.currency, OLD."chargeId", OLD.subject, OLD.parties)
  THEN
    RAISE EXCEPTION 'A numbered credit note cannot be changed';
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER frozen BEFORE UPDATE OR DELETE ON "CreditNote"
  FOR EACH ROW WHEN (OLD.number IS NOT NULL) EXECUTE FUNCTION refuse_change_to_credit_note();

ALTER TABLE "CreditNote" ADD CONSTRAINT "CreditNote_amount_positive" CHECK (amount > 0);
ALTER TABLE "CreditNote" ADD CONSTRAINT "CreditNote_numbered_once_approved"
  CHECK ((number IS NULL) = (status IN ('requested', 'rejected', 'withdrawn')));
