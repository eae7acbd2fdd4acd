CREATE EXTENSION IF NOT EXISTS pg_trgm;

CREATE TYPE "Mode" AS ENUM ('demo', 'live');

CREATE TYPE "Role" AS ENUM ('viewer', 'support', 'finance', 'admin');

CREATE TYPE "OrderStatus" AS ENUM ('paid', 'unpaid', 'cancelled');

CREATE TYPE "CopyEffect" AS ENUM ('added', 'changed', 'unchanged', 'stale');

CREATE TYPE "ImportStatus" AS ENUM ('uploading', 'checking', 'needs_input', 'ready', 'importing', 'imported', 'undoing', 'undone', 'discarded');

CREATE TABLE "Installation" (
    "id" INTEGER NOT NULL DEFAULT 1,
    "mode" "Mode" NOT NULL,
    "rootKey" BYTEA NOT NULL,
    "demoSeededAt" TIMESTAMPTZ(3),

    CONSTRAINT "Installation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Staff" (
    "id" UUID NOT NULL,
    "email" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "role" "Role" NOT NULL,
    "active" BOOLEAN NOT NULL DEFAULT true,
    "passwordHash" TEXT,
    "setupTokenHash" TEXT,
    "setupExpiresAt" TIMESTAMPTZ(3),
    "lastSignInAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Staff_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Session" (
    "id" UUID NOT NULL,
    "staffId" UUID NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Session_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Throttle" (
    "key" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL,
    "resetsAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Throttle_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "LedgerEntry" (
    "id" BIGSERIAL NOT NULL,
    "merchantId" UUID,
    "kind" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "subjectId" TEXT,
    "actorId" UUID,
    "actorName" TEXT NOT NULL,
    "source" TEXT NOT NULL,
    "reason" TEXT,
    "before" JSON,
    "after" JSON,
    "succeeded" BOOLEAN NOT NULL,
    "occurredAt" TIMESTAMPTZ(3) NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "LedgerEntry_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Plan" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL,
    "terms" JSONB NOT NULL,
    "archived" BOOLEAN NOT NULL DEFAULT false,
    "version" INTEGER NOT NULL DEFAULT 1,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Plan_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Merchant" (
    "id" UUID NOT NULL,
    "domain" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "email" TEXT,
    "shopId" TEXT,
    "billingStartsAt" TIMESTAMPTZ(3),
    "trialEndsAt" TIMESTAMPTZ(3),
    "orderCount" INTEGER NOT NULL DEFAULT 0,
    "lastOrderAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Merchant_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Agreement" (
    "id" SERIAL NOT NULL,
    "merchantId" UUID NOT NULL,
    "planId" UUID,
    "planName" TEXT NOT NULL,
    "terms" JSONB NOT NULL,
    "effectiveFrom" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Agreement_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "Note" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "body" TEXT NOT NULL,

    CONSTRAINT "Note_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "ExchangeRate" (
    "from" TEXT NOT NULL,
    "to" TEXT NOT NULL,
    "day" DATE NOT NULL,
    "rate" TEXT NOT NULL,
    "setBy" TEXT NOT NULL,
    "updatedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ExchangeRate_pkey" PRIMARY KEY ("from","to","day")
);

CREATE TABLE "Order" (
    "merchantId" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "externalId" TEXT,
    "name" TEXT,
    "placedAt" TIMESTAMPTZ(3) NOT NULL,
    "status" "OrderStatus" NOT NULL,
    "test" BOOLEAN NOT NULL,
    "customerId" TEXT,
    "customerEmail" TEXT,
    "referred" BOOLEAN,
    "referredAt" TIMESTAMPTZ(3),
    "currency" TEXT NOT NULL,
    "subtotal" BIGINT,
    "total" BIGINT,
    "taxesIncluded" BOOLEAN NOT NULL,
    "tax" BIGINT NOT NULL,
    "goodsTax" BIGINT,
    "refundedTotal" BIGINT NOT NULL,
    "refundedGoods" BIGINT,

    CONSTRAINT "Order_pkey" PRIMARY KEY ("merchantId","key")
);

CREATE TABLE "OrderCopy" (
    "id" BIGSERIAL NOT NULL,
    "merchantId" UUID NOT NULL,
    "orderKey" TEXT NOT NULL,
    "importId" UUID,
    "row" INTEGER,
    "effect" "CopyEffect" NOT NULL,
    "difference" TEXT,
    "updatedAt" TIMESTAMPTZ(3),
    "seenAt" TIMESTAMPTZ(3) NOT NULL,
    "externalId" TEXT,
    "name" TEXT,
    "placedAt" TIMESTAMPTZ(3) NOT NULL,
    "status" "OrderStatus" NOT NULL,
    "test" BOOLEAN NOT NULL,
    "customerId" TEXT,
    "customerEmail" TEXT,
    "referred" BOOLEAN,
    "referredAt" TIMESTAMPTZ(3),
    "currency" TEXT NOT NULL,
    "subtotal" BIGINT,
    "total" BIGINT,
    "taxesIncluded" BOOLEAN NOT NULL,
    "tax" BIGINT NOT NULL,
    "goodsTax" BIGINT,
    "refundedTotal" BIGINT NOT NULL,
    "refundedGoods" BIGINT,

    CONSTRAINT "OrderCopy_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "OrderImport" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "status" "ImportStatus" NOT NULL,
    "fileName" TEXT NOT NULL,
    "fileBytes" INTEGER NOT NULL,
    "fileSavedAt" TIMESTAMPTZ(3) NOT NULL,
    "options" JSONB NOT NULL,
    "outline" BYTEA,
    "checks" INTEGER NOT NULL DEFAULT 0,
    "progress" INTEGER NOT NULL DEFAULT 0,
    "summary" JSONB,
    "problem" TEXT,
    "problemField" TEXT,
    "uploadedBy" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "invoicedAt" TIMESTAMPTZ(3),

    CONSTRAINT "OrderImport_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "UploadChunk" (
    "importId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,

    CONSTRAINT "UploadChunk_pkey" PRIMARY KEY ("importId","position")
);

CREATE TABLE "ImportRejection" (
    "importId" UUID NOT NULL,
    "row" INTEGER NOT NULL,
    "column" TEXT,
    "cause" TEXT NOT NULL,

    CONSTRAINT "ImportRejection_pkey" PRIMARY KEY ("importId","row")
);

CREATE UNIQUE INDEX "Staff_email_key" ON "Staff"("email");

CREATE UNIQUE INDEX "Staff_setupTokenHash_key" ON "Staff"("setupTokenHash");

CREATE INDEX "Session_staffId_idx" ON "Session"("staffId");

CREATE INDEX "LedgerEntry_merchantId_occurredAt_id_idx" ON "LedgerEntry"("merchantId", "occurredAt", "id");

CREATE INDEX "LedgerEntry_occurredAt_id_idx" ON "LedgerEntry"("occurredAt", "id");

CREATE UNIQUE INDEX "Plan_name_key" ON "Plan"("name");

CREATE UNIQUE INDEX "Merchant_domain_key" ON "Merchant"("domain");

CREATE UNIQUE INDEX "Merchant_shopId_key" ON "Merchant"("shopId");

CREATE INDEX "Merchant_name_idx" ON "Merchant"("name");

CREATE INDEX "Merchant_search_idx" ON "Merchant" USING GIN ("name" gin_trgm_ops, "domain" gin_trgm_ops, "email" gin_trgm_ops);

CREATE INDEX "Agreement_merchantId_effectiveFrom_id_idx" ON "Agreement"("merchantId", "effectiveFrom", "id");

CREATE INDEX "Note_merchantId_idx" ON "Note"("merchantId");

CREATE INDEX "Order_merchantId_placedAt_idx" ON "Order"("merchantId", "placedAt");

CREATE INDEX "Order_merchantId_customerId_idx" ON "Order"("merchantId", "customerId");

CREATE INDEX "Order_merchantId_customerEmail_idx" ON "Order"("merchantId", "customerEmail");

CREATE INDEX "Order_name_merchantId_idx" ON "Order"("name", "merchantId");

CREATE INDEX "Order_externalId_idx" ON "Order"("externalId");

CREATE INDEX "OrderCopy_merchantId_orderKey_idx" ON "OrderCopy"("merchantId", "orderKey");

CREATE INDEX "OrderCopy_importId_row_idx" ON "OrderCopy"("importId", "row");

CREATE INDEX "OrderImport_merchantId_createdAt_idx" ON "OrderImport"("merchantId", "createdAt");

CREATE INDEX "OrderImport_status_idx" ON "OrderImport"("status");

ALTER TABLE "Session" ADD CONSTRAINT "Session_staffId_fkey" FOREIGN KEY ("staffId") REFERENCES "Staff"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "LedgerEntry" ADD CONSTRAINT "LedgerEntry_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Agreement" ADD CONSTRAINT "Agreement_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "Agreement" ADD CONSTRAINT "Agreement_planId_fkey" FOREIGN KEY ("planId") REFERENCES "Plan"("id") ON DELETE SET NULL ON UPDATE CASCADE;

ALTER TABLE "Note" ADD CONSTRAINT "Note_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "OrderImport" ADD CONSTRAINT "OrderImport_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "UploadChunk" ADD CONSTRAINT "UploadChunk_importId_fkey" FOREIGN KEY ("importId") REFERENCES "OrderImport"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "ImportRejection" ADD CONSTRAINT "ImportRejection_importId_fkey" FOREIGN KEY ("importId") REFERENCES "OrderImport"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- What Prisma's schema cannot express.

ALTER TABLE "Installation" ADD CONSTRAINT "Installation_one_row" CHECK (id = 1);

ALTER TABLE "Staff" ADD CONSTRAINT "Staff_email_lower_case" CHECK (email = lower(email));

ALTER TABLE "Merchant" ADD CONSTRAINT "Merchant_whole_calendar" CHECK (("billingStartsAt" IS NULL) = ("trialEndsAt" IS NULL));

ALTER TABLE "ExchangeRate" ADD CONSTRAINT "ExchangeRate_positive" CHECK (rate::numeric > 0 AND "from" <> "to");

ALTER TABLE "Order"
    ADD CONSTRAINT "Order_identified" CHECK (num_nonnulls("externalId", name) > 0),
    ADD CONSTRAINT "Order_amounts" CHECK (
        num_nonnulls(subtotal, total) > 0
        AND least(subtotal, total, tax, "goodsTax", "refundedTotal", "refundedGoods") >= 0
    );

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;
END
$$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "LedgerEntry"
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
