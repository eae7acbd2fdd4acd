import { expect, test } from "vitest";
import { adminFor } from "@/server/gateway/clients/admin-client";
import { checkAndResend } from "@/server/gateway/operations/follow-up";
import { createUsageRecord } from "@/shopify/admin/mutations";
import { closedPeriod } from "@/testing/billed-shop";
import { usd } from "@/testing/examples";
import { ANNUAL, linesOf } from "@/testing/shopify-world";
import { collectInvoices, collectInvoicesJob } from "./collect-invoices";

const reason = "Agreed";
const YEARLY = { interval: "annual", cap: null, baseFee: "590" };
const arrears = async (shop) => (await shop.bill()).filter((amount) => !["59", "590"].includes(amount));

async function postElsewhere(world, shop, amount, key) {
  const { usageLineItemId } = await world.db.subscription.findFirst();
  await createUsageRecord(
    await adminFor(world.services, shop.merchantId),
    usageLineItemId,
    usd(amount),
    "Use",
    key,
  );
}

test("owed 130 under a cap of 100 with 20 used: 80 is posted, and 50 when the next cycle has room", async () => {
  const terms = { successFee: { rate: "10", firstOrders: 3 }, cap: { amount: "100", description: "Fees" } };
  const { world, shop } = await closedPeriod({ terms, subtotal: "1300" });
  await postElsewhere(world, shop, "20", "the app's own");
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  expect([await arrears(shop), await shop.owed()]).toEqual([["20", "80"], ["50.00"]]);
  expect(await world.api.home.inbox()).toContainEqual(
    expect.objectContaining({
      kind: "invoice_stuck",
      detail: expect.stringMatching(/^50.00 USD.*higher cap/),
    }),
  );
  await world.billTo("2026-04-30");
  expect([await arrears(shop), (await shop.invoices())[0].status]).toEqual([["20", "80", "50"], "collected"]);
});

test.each(["lost_reply", "lost_request", "internal_error", "throttled"])(
  "after %s, with two workers and a click at once, it is charged once",
  async (kind) => {
    const { world, shop, finance, id } = await closedPeriod();
    await shop.approveInvoice();
    await shop.play("fault", { kind, on: "appUsageRecordCreate" });
    world.advanceTo("2026-04-01");
    const work = () =>
      collectInvoicesJob.execute(world.services, { input: { merchantId: shop.merchantId } }, 1);
    await Promise.all([work(), work(), finance.collect({ id }).catch(() => null)]);
    await world.billTo("2026-04-02");
    await world.billTo("2026-04-03");
    expect([await arrears(shop), (await shop.invoice()).status]).toEqual([["35"], "collected"]);
    await expect(finance.void({ id, redraft: true, reason })).rejects.toThrow("is now collected");
  },
);

test("a record of ours that a restored database does not know pays the invoice, and is not posted again", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await postElsewhere(world, shop, "35", "tallyhouse arrears after 0.00 USD, try 1");
  await shop.approveInvoice();
  await finance.collect({ id });
  expect([await arrears(shop), (await shop.invoice()).status]).toEqual([["35"], "collected"]);
});

test("a frozen shop's invoice is flagged, waits, and is collected when the shop reopens", async () => {
  const { world, shop } = await closedPeriod();
  await shop.play("set", { condition: "frozen" });
  await world.billTo("2026-04-02");
  expect((await shop.invoice()).flags).toMatchObject([{ kind: "frozen" }]);
  await shop.approveInvoice();
  await world.billTo("2026-04-03");
  expect([await arrears(shop), await shop.owed(), (await shop.invoice()).obstacle]).toEqual([
    [],
    ["35.00"],
    expect.stringContaining("frozen"),
  ]);
  await shop.play("set", { condition: "open" });
  await world.billTo("2026-04-05");
  expect(await arrears(shop)).toEqual(["35"]);
});

test("what an uninstall makes uncollectable stays owed, through an erasure, until it is written off", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.play("uninstall");
  await world.settle();
  await shop.approveInvoice();
  await world.billTo("2026-04-02");
  await shop.play("redact_shop");
  await world.billTo("2026-07-01");
  expect(await shop.owed()).toEqual(["35.00"]);
  expect(await world.api.home.inbox()).toContainEqual(
    expect.objectContaining({ invoiceId: id, detail: expect.stringContaining("uninstalled") }),
  );
  await finance.writeOff({ id, reason });
  expect([await shop.owed(), (await finance.orders({ id })).orders.total]).toEqual([[], 0]);
});

test("an annual plan is collected by one-time charges, and a merchant who declines is not asked again unbidden", async () => {
  const { world, shop, finance, id } = await closedPeriod({ terms: YEARLY, subtotal: "300000" });
  const purchases = async () =>
    (await shop.atShopify()).purchases.map(({ amount, status }) => `${Number(amount)} ${status}`);
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await expect(finance.writeOff({ id, reason })).rejects.toThrow("The merchant can still approve it");
  const obstacle = "The merchant has yet to approve the one-time charge.";
  expect((await finance.get({ id })).collection).toEqual({ by: "waiting", obstacle });
  expect(await finance.collect({ id })).toEqual({ obstacle });
  await shop.play("decline");
  await world.billTo("2026-04-02");
  await world.billTo("2026-04-03");
  expect([await purchases(), (await shop.invoice()).status]).toEqual([["10000 DECLINED"], "approved"]);

  await finance.collect({ id });
  await shop.approve();
  await world.billTo("2026-04-04");
  await shop.approve();
  expect([await arrears(shop), (await shop.invoice()).status]).toEqual([["10000", "500"], "collected"]);

  await shop.subscribe({ replacement: "immediately" });
  await shop.cancel();
  expect(
    (await shop.atShopify()).bill.filter(({ description }) => description.startsWith("INV")),
  ).toHaveLength(2);
});

test("a merchant's stuck invoices are one item in the inbox", async () => {
  const { world, shop } = await closedPeriod({ terms: { cap: { amount: "10", description: "Fees" } } });
  await shop.approveInvoice();
  await world.billTo("2026-04-01");
  await shop.order("2", "2026-04-01", "1000");
  await world.billTo("2026-04-30");
  await world.api.invoices.approve({ invoices: (await world.api.invoices.list({})).rows });
  await world.billTo("2026-05-01");
  expect((await world.api.home.inbox()).filter(({ kind }) => kind === "invoice_stuck")).toMatchObject([
    { detail: expect.stringMatching(/^15.00 USD of INV-000001, and 1 more invoice\./) },
  ]);
});

test("less than 0.50 on an annual plan is carried forward", async () => {
  const { world, shop } = await closedPeriod({ terms: YEARLY, subtotal: "10" });
  await shop.approveInvoice();
  await shop.order("2", "2026-03-31", "10");
  await world.billTo("2026-04-01");
  await world.billTo("2026-04-30");
  expect((await shop.invoices()).map(({ status }) => status)).toEqual(["carried", "draft"]);
  expect(linesOf(await shop.invoice())).toEqual(["success_fee 0.35", "balance 0.35"]);
});

test("a change of plan settles the drafts and the running period, whose invoice then bills only the rest", async () => {
  const { world, shop } = await closedPeriod();
  await world.billTo("2026-04-10");
  await shop.order("2", "2026-04-05", "100");
  await shop.use(1150, "2026-04-06");
  expect((await shop.review()).chargedNow).toEqual(usd("51"));
  await shop.offer();
  expect(await arrears(shop)).toEqual(["35", "16"]);
  await shop.order("3", "2026-04-10", "200");
  await world.billTo("2026-04-30");
  expect(linesOf(await shop.invoice())).toEqual([
    "base_fee 59.00",
    "success_fee 10.50",
    "overage 12.50",
    "billed_earlier -3.50",
    "billed_earlier -12.50",
  ]);
  expect(await shop.owed()).toEqual(["7.00"]);
});

test("a held invoice is not settled, and finance is warned while it can still be posted", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await finance.hold({ id, reason });
  expect((await shop.review()).consequences[0]).toBe("35.00 USD is held by finance, and is not charged.");
  await shop.offer({ name: "Yearly", terms: ANNUAL });
  await world.billTo("2026-03-31T00:01:00Z");
  expect(await arrears(shop)).toEqual([]);
  expect(await world.api.home.inbox()).toContainEqual(
    expect.objectContaining({ kind: "invoice_urgent", invoiceId: id }),
  );
});

test.each([
  ["a one-time charge that was approved", YEARLY],
  ["a usage record whose reply was lost", {}],
])("%s just before an uninstall is collected once its sale shows it", async (_, terms) => {
  const { world, shop } = await closedPeriod({ terms });
  await shop.play("set", { webhookMode: "missing" });
  await shop.approveInvoice();
  world.advanceTo("2026-04-01");
  await shop.play("fault", { kind: "lost_reply", on: "appUsageRecordCreate" });
  await shop.play("fault", { kind: "unavailable", on: "allSubscriptions" });
  await collectInvoices(world.ctx, shop.merchantId, () => true).catch(() => null);
  if (terms.interval) await shop.play("approve");
  await shop.play("uninstall");
  for (const day of ["2026-04-02", "2026-04-20"]) await world.passTo(day);
  expect([
    await arrears(shop),
    (await shop.invoice()).status,
    await world.db.charge.count({ where: { amount: 3500n } }),
  ]).toEqual([["35"], "collected", 1]);
});

test("an invoice whose charge has just gone through on a retry cannot be written off", async () => {
  const { world, shop, finance, id } = await closedPeriod();
  await shop.approveInvoice();
  await shop.play("fault", { kind: "lost_request", on: "appUsageRecordCreate" });
  await finance.collect({ id }).catch(() => null);
  await checkAndResend(world.ctx, await world.db.operation.findFirst({ where: { kind: "charge.usage" } }));
  await expect(finance.writeOff({ id, reason })).rejects.toThrow("is now collected");
});
