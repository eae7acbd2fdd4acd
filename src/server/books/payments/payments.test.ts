import { randomUUID } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { addDays, addMonths, isoDay } from "@/domain/time";
import { playProvider } from "@/server/office/sandbox/play";
import { directStore, paid, tell } from "@/testing/direct-store";
import { at } from "@/testing/examples";
import { listen } from "@/testing/listen";
import { linesOf } from "@/testing/shopify-world";
import { pollPaymentsJob } from "./jobs";

async function invoiced() {
  const { world, store } = await directStore();
  const invoice = await store.bill("2026-01-31");
  const standing = async () => [
    (await store.payment()).status,
    (await world.api.invoices.get(invoice)).status,
  ];
  return { world, store, invoice, standing, payments: world.as("finance").payments };
}

test("partial payments add up, a form records once, and a reversal reopens the invoice", async () => {
  const { store, standing, payments } = await invoiced();
  const first = { key: "k", bankReference: "Stmt 1" };
  await Promise.all([store.transfer("20", first), store.transfer("20", first)]);
  await expect(store.transfer("21", first)).rejects.toThrow("recorded a transfer already");
  await expect(store.transfer("20", { bankReference: "stmt 1" })).rejects.toThrow("is recorded already");
  await expect(store.transfer("1.005")).rejects.toThrow("2 decimal places");
  await expect(store.transfer("1", { receivedOn: "2026-03-01" })).rejects.toThrow("a day that has begun");
  expect(await standing()).toEqual(["underpaid", "collecting"]);
  await store.transfer("39");
  expect(await standing()).toEqual(["confirmed", "collected"]);

  const { id, events } = await store.payment();
  await payments.reverseTransfer({ id, transferId: events[0].transferId, reason: "Another merchant's" });
  expect([await standing(), await store.owed()]).toEqual([["underpaid", "collecting"], ["20.00"]]);
});

test("a bank reference that another payment has is refused, and that payment is named", async () => {
  const { store } = await invoiced();
  await store.bill("2026-02-28");
  await store.transfer("20", { reference: "INV-000001", bankReference: "B_1" });
  const second = (bankReference) => store.transfer("20", { reference: "INV-000002", bankReference });
  await expect(second("b_1")).rejects.toThrow("recorded already, for INV-000001");
  await second("B%");
  expect((await store.payment("INV-000002")).received).toBe(2000n);
});

test("an overpayment becomes a balance that the next invoice takes up, or a recorded refund", async () => {
  const { world, store, payments } = await invoiced();
  await store.transfer("100");
  const { id, excess, events } = await store.payment();
  expect(excess).toBe(4100n);
  expect(await world.api.home.inbox()).toContainEqual(
    expect.objectContaining({ kind: "payment_left_over", paymentId: id }),
  );
  const settle = (outcome, amount, key = randomUUID()) =>
    payments.settleOverpayment({ id, key, outcome, amount, reason: "Agreed" });
  const outcomes = await Promise.allSettled([settle("balance", "30"), settle("balance", "30")]);
  expect(outcomes.map(({ reason }) => reason?.message).sort()).toEqual([
    "Only 11.00 USD is left over.",
    undefined,
  ]);
  const key = randomUUID();
  for (const _click of [1, 2]) await settle("refund", "11", key);
  expect(await store.payment()).toMatchObject({ status: "overpaid", excess: 0n });
  await expect(
    payments.reverseTransfer({ id, transferId: events[0].transferId, reason: "No" }),
  ).rejects.toThrow("has been refunded");
  expect(linesOf(await store.bill("2026-02-28"))).toEqual(["base_fee 59.00", "balance -30.00"]);
});

test("money for a void invoice is flagged and kept, and pays the one that replaced it", async () => {
  const { world, store, invoice, standing, payments } = await invoiced();
  await world.api.invoices.void({ id: invoice.id, reason: "Wrong name", redraft: true });
  expect(await standing()).toEqual(["expired", "void"]);
  await store.bill("2026-02-02");
  await tell(world, paid("59"));
  const { id, ...late } = await store.payment();
  expect(late).toMatchObject({ isLate: true, excess: 5900n });
  await payments.settleOverpayment({
    id,
    key: randomUUID(),
    outcome: "balance",
    amount: "59",
    reason: "For the new one",
  });
  expect([(await store.invoice()).status, await store.owed()]).toEqual(["carried", []]);
});

test("only a recent signature is taken, and an event that fits nothing waits for a person", async () => {
  const { world, store, payments } = await invoiced();
  await expect(tell(world, paid("59"), "another secret")).rejects.toThrow("signature");
  await expect(tell(world, paid("59"), undefined, at("2026-01-30"))).rejects.toThrow("signature");
  await expect(tell(world, paid("-5"))).rejects.toThrow("amount");

  const first = paid("9", { id: "e1", reference: "inv-000001" });
  const events = [
    first,
    first,
    { ...first, id: "e2" },
    { ...first, amount: "90" },
    paid("50", { currency: "EUR" }),
    paid("50", { reference: "January" }),
  ];
  const outcomes = [];
  for (const event of events) outcomes.push(await tell(world, event));
  expect(outcomes).toEqual(["recorded", "duplicate", "recorded", "unmatched", "unmatched", "unmatched"]);

  const [contrary, inEuros, misquoted] = await payments.unmatched();
  expect([inEuros.fits, misquoted.fits]).toMatchObject([[], [{ reference: "INV-000001" }]]);
  const match = ({ id }, reference) => payments.match({ id, reference, reason: "Asked them" });
  await expect(match(inEuros, "INV-000001")).rejects.toThrow("It is in EUR");
  await Promise.all([match(contrary, ""), match(inEuros, ""), match(misquoted, "INV-000001")]);
  expect([await payments.unmatched(), await store.payment()]).toMatchObject([
    [],
    { status: "confirmed", received: 5900n },
  ]);
});

test("the poll finds what the webhooks missed, page by page, and a provider that fails reaches the inbox", async () => {
  const { world, store } = await invoiced();
  for (let count = 0; count < 59; count++)
    await playProvider(world.services, {
      reference: "INV-000001",
      type: "received",
      amount: "1",
      currency: "USD",
      deliveries: count % 20 ? 0 : 2,
    });
  expect((await store.payment()).received).toBe(300n);
  for (const _run of [1, 2]) await pollPaymentsJob.execute(world.services, {}, 1);
  expect(await store.payment()).toMatchObject({ status: "confirmed", received: 5900n });

  world.config.payments = {
    secret: "made up",
    url: await listen(async () => Response.json({ events: [{ id: "1" }], next: "x" })),
  };
  await expect(world.api.payments.poll()).rejects.toThrow("malformed at events.0.type");
  expect(await world.api.home.inbox()).toContainEqual(expect.objectContaining({ kind: "provider_down" }));
  expect((await world.db.installation.findFirst()).paymentsCursor).toBe("59");
});

test("through the signed door, no order, repetition or race of events changes a payment or its invoice", async () => {
  const { world, store } = await directStore();
  const story = [
    { type: "pending" },
    { type: "failed" },
    paid("20", { transferId: "a" }),
    paid("20", { transferId: "a" }),
    { type: "expired" },
    paid("49", { transferId: "b" }),
  ];
  const orders = fc.sample(fc.shuffledSubarray([...story.keys(), ...story.keys()], { minLength: 12 }), {
    numRuns: 6,
    seed: 1,
  });
  for (const [month, order] of orders.entries()) {
    const { number } = await store.bill(isoDay(addMonths(at("2026-01-31"), month)));
    const reference = invoiceName({ number });
    const send = (index) => {
      const { transferId, ...event } = story[index];
      return tell(world, {
        ...event,
        reference,
        id: `${reference} ${index}`,
        occurredAt: addDays(world.clock.now(), index - 6),
        transferId: reference + transferId,
      });
    };
    if (month % 2) await Promise.all(order.map(send));
    else for (const index of order) await send(index);
    expect(await store.invoice()).toMatchObject({
      status: "collected",
      collected: 5900n,
      payment: { status: "overpaid", received: 6900n, excess: 1000n, isLate: true },
    });
  }
});

test("a transfer that finance recorded does not count again when the provider reports it", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await store.transfer("30", { bankReference: "TR_17" });
  await tell(world, paid("30", { transferId: "tr_17" }));
  expect((await store.payment()).received).toBe(3000n);
  expect(await world.api.payments.unmatched()).toMatchObject([
    { problem: expect.stringContaining("Finance has recorded") },
  ]);
});

test("a transfer that was reversed on the wrong invoice can count for the right one", async () => {
  const { world, store } = await directStore();
  await store.bill("2026-01-31");
  await store.bill("2026-02-28");
  await tell(world, paid("30", { transferId: "tr_17" }));
  await world.api.payments.reverseTransfer({
    id: (await store.payment()).id,
    transferId: "tr_17",
    reason: "Wrong invoice",
  });
  await tell(world, paid("30", { transferId: "tr_17", reference: "INV-000002" }));
  expect([(await store.payment()).received, (await store.payment("INV-000002")).received]).toEqual([
    0n,
    3000n,
  ]);
});
