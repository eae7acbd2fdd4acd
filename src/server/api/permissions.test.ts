import { expect, test } from "vitest";
import { withErrorResponse } from "@/server/platform/error-response";
import { createWorld } from "@/testing/world";
import { DOWNLOADS, UPLOADS } from "./files";
import { appRouter } from "./root";
import { serveDownload, serveUpload } from "./serve-files";

const ANYONE = "anonymous viewer support finance admin";
const STAFF = "viewer support finance admin";
const WRITERS = "support finance admin";
const FINANCE = "finance admin";
const ADMIN = "admin";

// Written out by hand and apart from the permission table, so that a new door fails until someone decides who may use it.
const DOORS = {
  [ANYONE]: "staff.redeemSetupLink",
  [STAFF]: `
    staff.me staff.changePassword staff.beginSecondFactor staff.confirmSecondFactor home.inbox home.months search.all plans.list plans.names exchangeRates.list history.list
    merchants.list merchants.get orders.list invoices.preview invoices.recentPeriods
    imports.list imports.get imports.orders imports.rejections upload:fees
    download:exchange-rates.csv download:history.csv download:invoice-preview.csv download:invoice-preview.pdf
    download:merchants.csv download:orders.csv download:rejections.csv
    subscriptions.view subscriptions.moneyAtStake subscriptions.sync subscriptions.syncIfStale charges.list discounts.list
    operations.list webhooks.list privacy.openRequests download:charges.csv download:operations.csv download:webhooks.csv
    invoices.list invoices.get invoices.orders download:invoice.csv download:invoice.pdf download:invoices.csv
    usage.meters usage.events download:usage.csv orders.referralRule deliveries.list deliveries.myAlerts deliveries.setMyAlerts
    credits.list credits.totals credits.get credits.claim credits.check credits.limits refunds.unclear reductions.waiting
    download:credits.csv download:credit-note.pdf appPricing.isOn reports.view reports.figures download:report.csv download:figures.csv
    reconciliation.runs reconciliation.run reconciliation.report reconciliation.findings reconciliation.assignees
    reconciliation.payoutImports download:findings.csv download:reconciliation.csv
    addOns.catalog addOns.quote addOns.ofMerchant payments.list payments.get payments.unmatched download:payments.csv
    statements.view download:statement.csv download:statement.pdf
    storeBilling.view storeBilling.sync contracts.list contracts.get preOrders.plans preOrders.balances`,
  [WRITERS]: `
    history.addNote merchants.add merchants.update merchants.recordTerms merchants.correctBillingDates
    subscriptions.reviewOffer subscriptions.offer subscriptions.withdraw subscriptions.cancel subscriptions.extendTrial
    subscriptions.raiseCap subscriptions.dismissAlert charges.chargeOnce operations.check operations.settle
    webhooks.replay webhooks.discard privacy.markAnswered download:shopper-data.csv sandbox.shop sandbox.play sandbox.moveClock
    usage.reverse usage.qualifyTrial deliveries.retry reductions.withdraw
    credits.request credits.withdraw credits.retry credits.cancel credits.takeRefund refunds.match credits.markLost
    appPricing.setMode reconciliation.start reconciliation.cancel reconciliation.assign
    addOns.retry invoices.mail merchants.endBilling sandbox.provider
    contracts.create contracts.change preOrders.createPlan preOrders.collect preOrders.setAside
    download:contracts.csv download:shopper-contracts.csv`,
  [FINANCE]: `
    statements.verify statements.dismissIssue
    plans.create plans.update plans.setArchived exchangeRates.set exchangeRates.remove upload:exchange-rates
    imports.outline imports.correct imports.confirm imports.discard imports.undo upload:orders
    discounts.create discounts.setActive orders.setReferralRule orders.backfill
    invoices.approve invoices.hold invoices.release invoices.void invoices.addLine invoices.removeLine invoices.excludeOrder
    invoices.collect invoices.writeOff invoices.settings invoices.saveSettings
    credits.approve credits.reject reductions.approve reductions.reject history.audit history.actors download:audit-log.csv
    reconciliation.confirm reconciliation.close upload:payouts
    addOns.save addOns.saveBundle addOns.setArchived payments.poll payments.expectForOrder payments.recordTransfer
    payments.reverseTransfer payments.settleOverpayment payments.acceptLate payments.match storeBilling.save`,
  [ADMIN]: `
    staff.list staff.invite staff.update staff.createSetupLink history.ofStaff upload:merchants
    settings.checkConnection settings.apiKeys settings.createApiKey settings.revokeApiKey settings.trialPlanId settings.setTrialPlan credits.setLimits appPricing.setOn
    staff.resetSecondFactor staff.requiresSecondFactor staff.setRequiresSecondFactor`,
};

test("every procedure, upload and download is open to exactly the roles meant", async () => {
  const world = await createWorld();
  const request = () => new Request("http://localhost/?input=null");
  const isLetIn = async (respond) => ![401, 403].includes((await withErrorResponse(respond)).status);
  const doors = [
    ...Object.keys(appRouter._def.procedures).map((path) => [
      path,
      (role) =>
        path
          .split(".")
          .reduce(
            (part, name) => part[name],
            world.as(role),
          )(null)
          .then(
            () => true,
            ({ code }) => !["UNAUTHORIZED", "FORBIDDEN"].includes(code),
          ),
    ]),
    ...Object.keys(DOWNLOADS).map((name) => [
      `download:${name}`,
      (role) => isLetIn(() => serveDownload(world.contextOf(role), name, request())),
    ]),
    ...Object.keys(UPLOADS).map((name) => [
      `upload:${name}`,
      (role) => isLetIn(() => serveUpload(world.contextOf(role), name, request())),
    ]),
  ];

  const actual = {};
  for (const [name, opensFor] of doors) {
    const callers = ANYONE.split(" ");
    const opened = await Promise.all(callers.map(opensFor));
    actual[name] = callers.filter((_, index) => opened[index]).join(" ");
  }
  const meant = Object.entries(DOORS).flatMap(([roles, names]) =>
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, roles]),
  );
  expect(actual).toEqual(Object.fromEntries(meant));
});
