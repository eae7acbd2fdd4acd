CREATE TYPE "ReductionStatus" AS ENUM ('requested', 'approved', 'applied', 'rejected', 'withdrawn');

CREATE TABLE "Reduction" (
    "id" UUID NOT NULL,
    "merchantId" UUID NOT NULL,
    "status" "ReductionStatus" NOT NULL,
    "action" TEXT NOT NULL,
    "input" JSONB NOT NULL,
    "requestHash" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "details" TEXT[],
    "reason" TEXT,
    "amounts" JSONB NOT NULL,
    "usdValue" BIGINT,
    "overLimit" TEXT,
    "requestedById" UUID NOT NULL,
    "requestedBy" TEXT NOT NULL,
    "requestedAt" TIMESTAMPTZ(3) NOT NULL,
    "decidedBy" TEXT,
    "decidedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Reduction_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "Reduction_merchantId_idx" ON "Reduction"("merchantId");

CREATE INDEX "Reduction_status_requestedAt_idx" ON "Reduction"("status", "requestedAt");

ALTER TABLE "Reduction" ADD CONSTRAINT "Reduction_merchantId_fkey" FOREIGN KEY ("merchantId") REFERENCES "Merchant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
