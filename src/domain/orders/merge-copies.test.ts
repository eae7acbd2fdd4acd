import { expect, test } from "vitest";
import { anOrder, at } from "@/testing/examples";
import { mergeCopies } from "./merge-copies";
import { deserializeOrder, serializeOrder } from "./order";

const copy = (seenAt, facts = {}) => ({
  updatedAt: null,
  ...anOrder({ externalId: "1", ...facts }),
  seenAt: at(seenAt),
});

function merged(...copies) {
  const order = mergeCopies(copies);
  expect(mergeCopies(copies.toReversed())).toEqual(order);
  return order;
}

test("an old export that was downloaded again does not take back a payment, refund or cancellation", () => {
  expect(merged(copy("2026-04-01"), copy("2026-05-01", { status: "unpaid" })).status).toBe("paid");
  expect(merged(copy("2026-04-01", { refundedTotal: "30" }), copy("2026-05-01")).refundedTotal).toBe(3000n);
  expect(merged(copy("2026-04-01", { status: "cancelled" }), copy("2026-05-01")).status).toBe("cancelled");
});

test("a later file corrects an amount", () => {
  expect(merged(copy("2026-04-01"), copy("2026-05-01", { subtotal: "80" })).subtotal).toBe(8000n);
});

test("where both copies say when the order changed, the later change stands even if it goes back", () => {
  const cancelled = copy("2026-06-01", { status: "cancelled", updatedAt: at("2026-04-01") });
  const reopened = copy("2026-05-01", { updatedAt: at("2026-04-02") });
  expect(merged(cancelled, reopened).status).toBe("paid");
});

test("a newer copy that is silent on the customer or the referral does not erase them", () => {
  const full = copy("2026-04-01", { customerId: "7", name: "#1001" });
  const bare = copy("2026-05-01", { customerId: null, customerEmail: "a", referred: null });
  expect(merged(full, bare)).toMatchObject({
    customerId: "7",
    customerEmail: "a",
    name: "#1001",
    referred: true,
  });
});

test("an order survives serialization with every fact", () => {
  const order = anOrder({
    name: "#1",
    referredAt: at("2026-01-01"),
    total: "1",
    tax: "2",
    goodsTax: "3",
    refundedTotal: "4",
    refundedGoods: "5",
  });
  expect(deserializeOrder(serializeOrder(order))).toEqual(order);
});

test("a file with no status or subtotal neither pays an unpaid order nor erases its subtotal", () => {
  const full = copy("2026-05-01", { status: "unpaid", total: "130" });
  for (const savedOn of ["2026-04-01", "2026-06-01"]) {
    const thin = copy(savedOn, { statusAssumed: true, subtotal: null, total: "130" });
    expect(merged(full, thin)).toMatchObject({ status: "unpaid", subtotal: 10000n });
  }
});
