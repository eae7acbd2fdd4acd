// Compares the model, the sandbox and Tallyhouse. It imports nothing either.
const cents = (decimal) => Math.round(Number(decimal) * 100);
const total = (items, amountOf) => items.reduce((all, item) => all + Number(amountOf(item)), 0);

function* equal(what, actual, expected) {
  if (actual !== expected) yield `${what}: ${actual}, where ${expected} is right`;
}

function* within(what, actual, { least, most }) {
  if (actual < least || actual > most)
    yield `${what}: ${actual}, where ${least === most ? least : `${least} to ${most}`} is right`;
}

/** What Shopify's side holds of a meter: every cycle's charge, and the running cycle. */
function onMeter({ contract, unitsBilled }, meter) {
  return Number(unitsBilled[meter] ?? 0) + Number(contract?.quantities[meter] ?? 0);
}

/** Returns the usage records and the one-time charges that Shopify has accepted. */
export const arrearsCharges = ({ subscriptions, purchases }) => [
  ...subscriptions.flatMap(({ usage }) => usage?.records ?? []),
  ...purchases.filter(({ status }) => status === "ACTIVE"),
];

const chargedInArrears = (theirs) =>
  total(arrearsCharges(theirs), ({ amount }) => cents(amount)) + cents(onMeter(theirs, "success_fee"));

/** Shopify collects the base fee itself, so the offer that it holds must have the agreed price and discount. */
export function* brokenOffer({ recurring: { price, discount: held } }, { baseFee }, discount) {
  yield* equal("Cents of the offer's base fee", cents(price), baseFee);
  const off =
    discount?.kind === "percentage" ? (baseFee * discount.value) / 100 : cents(discount?.value ?? 0);
  yield* equal("Cents of the offer's discount", cents(held?.amount ?? price * (held?.percentage ?? 0)), off);
  yield* equal("Intervals of the offer's discount", held?.left, discount?.intervals);
}

/** Compares the model with Shopify's side alone, once everything has been collected. */
export function* brokenAtYearEnd({ owed, givenBack, theirs }) {
  const credits = total(
    theirs.credits.filter(({ status }) => status !== "FAILED"),
    ({ amount }) => cents(amount),
  );
  const refunds = total(
    theirs.transactions.filter(({ refundOf }) => refundOf),
    ({ gross }) => -cents(gross),
  );
  yield* equal(
    "Cents that Shopify credited or refunded",
    credits + refunds,
    givenBack.fees + givenBack.baseFees,
  );
  yield* within("Cents that the merchant has paid in fees", chargedInArrears(theirs) - givenBack.fees, owed);
}

/** Gives each broken invariant in words. */
export function* brokenInvariants({ model, accounts, usesAppPricing, theirs, ours, now }) {
  const { invoices, notes, charges, subscriptions, findings, outstanding } = ours;

  const charged = chargedInArrears(theirs);
  yield* equal(
    "Cents that invoices count as charged",
    total(invoices, ({ collected }) => collected),
    charged,
  );
  for (const { number, amount, collected } of invoices)
    if (collected > 0 && collected > amount) yield `Invoice ${number} was charged twice`;
  for (const { id, number, method, status } of notes) {
    const held = theirs.credits.filter(
      (credit) =>
        credit.description.startsWith(`CN-${String(number).padStart(6, "0")}`) && credit.status !== "FAILED",
    );
    if (method === "credit")
      yield* equal(
        `Credits at Shopify for note ${number ?? id}, which is ${status}`,
        held.length,
        Number(["pending", "applied"].includes(status)),
      );
  }
  const standing = notes.filter(({ status }) => !["rejected", "withdrawn", "cancelled"].includes(status));
  for (const { id, name, amount } of charges)
    if (
      total(
        standing.filter(({ chargeId }) => chargeId === id),
        (note) => note.amount,
      ) > amount
    )
      yield `More was given back than was charged for ${name}`;
  yield* equal(
    "Cents refunded",
    total(
      notes.filter(({ status }) => status === "refunded"),
      ({ amount }) => amount,
    ),
    total(
      theirs.transactions.filter(({ refundOf }) => refundOf),
      ({ gross }) => -cents(gross),
    ),
  );

  yield* within(
    "Charged + outstanding - given back",
    charged + outstanding - accounts.credited,
    accounts.owed(model.earnings(now), now),
  );
  if (usesAppPricing)
    yield* equal(
      "Units on Shopify's meter + unreported",
      onMeter(theirs, "units") + ours.unitsUnreported,
      model.units(),
    );

  yield* equal(
    "Active add-ons",
    ours.entitlements
      .filter(({ status }) => status === "active")
      .map(({ handle }) => handle)
      .sort()
      .join(),
    model.addOnsAt(now).join(),
  );

  const running = theirs.subscriptions.filter(({ status }) => status === "ACTIVE" || status === "FROZEN");
  const atShopify = theirs.contract
    ? [`${theirs.contract.plan.name} to ${theirs.contract.cycleEnd}`]
    : running.map(({ name, periodEnd }) => `${name} to ${periodEnd}`);
  if (atShopify.length > 1) yield `${atShopify.length} subscriptions are running`;
  const live = subscriptions.filter(({ status }) => status === "active" || status === "frozen");
  yield* equal(
    "Our subscription",
    live.map(({ name, periodEnd }) => `${name} to ${periodEnd.getTime()}`).join(),
    atShopify.join(),
  );
  yield* equal(
    "Cents of base fees",
    total(
      charges.filter(({ kind }) => kind === "recurring"),
      ({ amount }) => amount,
    ),
    total(
      theirs.transactions.filter(({ type }) => type === "AppSubscriptionSale"),
      ({ gross }) => cents(gross),
    ),
  );
  // What a cap or a plan's end leaves is rightly a finding, and so is Shopify prorating a fee that was given back already.
  const hasProrated = theirs.transactions.some(
    ({ type, refundOf }) => type === "AppSaleAdjustment" && !refundOf,
  );
  const earned = ["not_collected", "not_reported", hasProrated && "given_too_much"];
  for (const { kind, ours: here, theirs: there } of findings)
    if (!earned.includes(kind)) yield `A finding with no drift planted, ${kind}: ${here} ${there}`;
}

export function* brokenForStore({ owed, sent, refunded, goodwill, payments }) {
  yield* equal(
    "Cents received",
    total(payments, ({ received }) => received),
    sent,
  );
  yield* within("Cents that the merchant has paid, plus goodwill", sent - refunded + goodwill, owed);
}

export function* brokenStock({ handle, stock }, entitlements) {
  const granted = entitlements.filter(
    (each) => each.handle === handle && ["pending", "active", "failed"].includes(each.status),
  );
  if (total(granted, ({ quantity }) => quantity) > stock) yield `${handle} is oversold`;
}

export function* brokenForShoppers({ contracts, balances }, { store, orders = [] }, now) {
  yield* equal(
    "Shoppers with a contract",
    new Set(store.contracts.map(({ shopper }) => shopper)).size,
    store.contracts.length,
  );
  for (const { id, status, attempts, billingPolicy } of store.contracts) {
    const paid = attempts.filter(({ state }) => state === "Success").map(({ cycle }) => cycle);
    if (new Set(paid).size < paid.length) yield `A cycle of contract ${id} was charged twice`;
    if (paid.length > billingPolicy.maxCycles) yield `Contract ${id} was charged past its last cycle`;
    if (attempts.length === 0) yield `Contract ${id} was never billed`;
    const ours = contracts.find(({ shopifyId }) => shopifyId === id);
    yield* equal(
      `Our contract ${id}`,
      `${ours?.status} after ${ours?.cyclesBilled}`,
      `${status.toLowerCase()} after ${paid.length}`,
    );
  }
  for (const { id, deferral } of orders.filter((order) => order.deferral?.dueAt < now - 86_400_000)) {
    // Nobody asks for a second try here, so a second payment is a repeat.
    const outcomes = deferral.payments.map(({ status }) => (status === "PURCHASED" ? "collected" : "failed"));
    yield* equal(
      `The balance of order ${id}`,
      balances.find(({ orderId }) => orderId === id)?.status,
      outcomes.join(),
    );
  }
}
