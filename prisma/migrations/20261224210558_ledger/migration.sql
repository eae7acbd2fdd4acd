CREATE TYPE "DocumentType" AS ENUM ('invoice', 'charge', 'credit_note', 'payment', 'transaction', 'payout');

CREATE TABLE "Posting" (
    "id" UUID NOT NULL,
    "number" BIGSERIAL NOT NULL,
    "key" TEXT NOT NULL,
    "merchantId" UUID,
    "documentType" "DocumentType" NOT NULL,
    "documentId" TEXT NOT NULL,
    "movement" TEXT NOT NULL,
    "invoiceId" UUID,
    "creditNoteId" UUID,
    "reversesId" UUID,
    "description" TEXT NOT NULL,
    "currency" TEXT NOT NULL,
    "feeEffects" JSONB NOT NULL,
    "lineCount" INTEGER NOT NULL,
    "occurredAt" TIMESTAMPTZ(3) NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Posting_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "PostingLine" (
    "postingId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "account" TEXT NOT NULL,
    "amount" BIGINT NOT NULL,

    CONSTRAINT "PostingLine_pkey" PRIMARY KEY ("postingId","position")
);

CREATE TABLE "FeeEntry" (
    "postingId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "fee" TEXT NOT NULL,
    "chargeId" UUID,
    "billed" BIGINT NOT NULL,
    "collected" BIGINT NOT NULL,
    "writtenOff" BIGINT NOT NULL,
    "returned" BIGINT NOT NULL,

    CONSTRAINT "FeeEntry_pkey" PRIMARY KEY ("postingId","position")
);

CREATE TABLE "UnpostedMerchant" (
    "id" SERIAL NOT NULL,
    "merchantId" UUID,

    CONSTRAINT "UnpostedMerchant_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "LedgerIssue" (
    "id" UUID NOT NULL,
    "merchantId" UUID,
    "parks" BOOLEAN NOT NULL,
    "detail" TEXT NOT NULL,
    "foundAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "LedgerIssue_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "Posting_key_key" ON "Posting"("key");

CREATE UNIQUE INDEX "Posting_reversesId_key" ON "Posting"("reversesId");

CREATE INDEX "Posting_merchantId_occurredAt_idx" ON "Posting"("merchantId", "occurredAt");

CREATE INDEX "Posting_documentId_idx" ON "Posting"("documentId");

CREATE INDEX "LedgerIssue_merchantId_idx" ON "LedgerIssue"("merchantId");

ALTER TABLE "PostingLine" ADD CONSTRAINT "PostingLine_postingId_fkey" FOREIGN KEY ("postingId") REFERENCES "Posting"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "FeeEntry" ADD CONSTRAINT "FeeEntry_postingId_fkey" FOREIGN KEY ("postingId") REFERENCES "Posting"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "Posting"
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "PostingLine"
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "FeeEntry"
  FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

ALTER TABLE "Posting" ADD CONSTRAINT "Posting_has_lines" CHECK ("lineCount" >= 2);

-- A posting and its lines are inserted by one statement. These triggers run when it ends: the first for a new posting,
-- and the second for lines, which could otherwise be added to an old posting.
CREATE FUNCTION refuse_unbalanced_posting(posting uuid) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  IF NOT EXISTS (
    SELECT FROM "PostingLine" WHERE "postingId" = posting
    HAVING sum(amount) = 0 AND count(*) = (SELECT "lineCount" FROM "Posting" WHERE id = posting)
  ) THEN RAISE EXCEPTION 'A posting must have all of its lines, and they must sum to zero';
  END IF;
END $$;

CREATE FUNCTION check_new_postings() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_unbalanced_posting(id) FROM added;
  RETURN NULL;
END $$;

CREATE FUNCTION check_new_lines() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM refuse_unbalanced_posting("postingId") FROM (SELECT DISTINCT "postingId" FROM added) postings;
  RETURN NULL;
END $$;

CREATE TRIGGER balanced AFTER INSERT ON "Posting" REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION check_new_postings();
CREATE TRIGGER balanced AFTER INSERT ON "PostingLine" REFERENCING NEW TABLE AS added
  FOR EACH STATEMENT EXECUTE FUNCTION check_new_lines();

-- The next start posts these merchants' history.
INSERT INTO "UnpostedMerchant" ("merchantId")
SELECT "merchantId" FROM "Invoice" WHERE number IS NOT NULL
UNION SELECT "merchantId" FROM "Charge"
UNION SELECT "merchantId" FROM "CreditNote"
UNION SELECT "merchantId" FROM "PartnerTransaction"
UNION SELECT "merchantId" FROM "PayoutRow";
