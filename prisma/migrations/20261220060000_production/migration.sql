CREATE TYPE "RestoreHold" AS ENUM ('unread', 'held');

ALTER TABLE "Installation" ADD COLUMN     "monthlyFigures" JSONB,
ADD COLUMN     "requiresSecondFactor" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "Staff" ADD COLUMN     "totpSecret" BYTEA,
ADD COLUMN     "totpStep" INTEGER;

ALTER TABLE "Session" ADD COLUMN     "isByPassword" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "Merchant" ADD COLUMN     "restoreHold" "RestoreHold";

CREATE TABLE "NeededRate" (
    "day" DATE NOT NULL,
    "from" TEXT NOT NULL,
    "to" TEXT NOT NULL,
    "merchantId" UUID NOT NULL,

    CONSTRAINT "NeededRate_pkey" PRIMARY KEY ("day","from","to","merchantId")
);

CREATE INDEX "Merchant_trialEndsAt_idx" ON "Merchant"("trialEndsAt");

CREATE INDEX "Merchant_billingStartsAt_idx" ON "Merchant"("billingStartsAt");

CREATE INDEX "Merchant_closeProblem_idx" ON "Merchant"("closeProblem");

CREATE INDEX "Merchant_isNearCap_name_idx" ON "Merchant"("isNearCap", "name");

CREATE INDEX "Install_state_idx" ON "Install"("state");

CREATE INDEX "Subscription_alert_idx" ON "Subscription"("alert");

CREATE INDEX "Subscription_test_idx" ON "Subscription"("test");


-- Prisma's schema cannot describe an index on an expression.
CREATE INDEX "Merchant_lower_name_idx" ON "Merchant" (lower(name), id);

-- Whichever comes second, an order or an agreement in another currency, notes the rate that the order needs.
CREATE FUNCTION note_rates_for_orders() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "NeededRate" (day, "from", "to", "merchantId")
  SELECT DISTINCT (o."placedAt" AT TIME ZONE 'UTC')::date, o.currency, a.terms->>'currency', o."merchantId"
  FROM (SELECT DISTINCT "merchantId", currency FROM written) shop
  JOIN "Agreement" a ON a."merchantId" = shop."merchantId" AND a.terms->>'currency' <> shop.currency
  JOIN written o ON o."merchantId" = shop."merchantId" AND o.currency = shop.currency
  ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;
CREATE TRIGGER needed_rates_added AFTER INSERT ON "Order" REFERENCING NEW TABLE AS written
  FOR EACH STATEMENT EXECUTE FUNCTION note_rates_for_orders();
CREATE TRIGGER needed_rates_changed AFTER UPDATE ON "Order" REFERENCING NEW TABLE AS written
  FOR EACH STATEMENT EXECUTE FUNCTION note_rates_for_orders();

CREATE FUNCTION note_rates_for_agreement() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO "NeededRate" (day, "from", "to", "merchantId")
  SELECT DISTINCT ("placedAt" AT TIME ZONE 'UTC')::date, currency, NEW.terms->>'currency', "merchantId"
  FROM "Order" WHERE "merchantId" = NEW."merchantId" AND currency <> NEW.terms->>'currency'
  ON CONFLICT DO NOTHING;
  RETURN NULL;
END $$;
CREATE TRIGGER needed_rates AFTER INSERT OR UPDATE OF terms ON "Agreement"
  FOR EACH ROW EXECUTE FUNCTION note_rates_for_agreement();

INSERT INTO "NeededRate" (day, "from", "to", "merchantId")
SELECT DISTINCT (o."placedAt" AT TIME ZONE 'UTC')::date, o.currency, a.terms->>'currency', o."merchantId"
FROM "Order" o JOIN "Agreement" a ON a."merchantId" = o."merchantId" AND a.terms->>'currency' <> o.currency;
