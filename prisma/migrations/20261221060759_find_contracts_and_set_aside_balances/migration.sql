ALTER TABLE "OrderBalance" ADD COLUMN     "isSetAside" BOOLEAN NOT NULL DEFAULT false;

CREATE INDEX "StoreContract_shopifyId_idx" ON "StoreContract"("shopifyId");

CREATE INDEX "StoreContract_customerId_idx" ON "StoreContract"("customerId");

CREATE INDEX "StoreContract_customerEmail_idx" ON "StoreContract"("customerEmail");

UPDATE "StoreContract" SET "customerEmail" = lower("customerEmail");
