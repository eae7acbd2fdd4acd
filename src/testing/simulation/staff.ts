// What careful staff do with their queues. They see the sandbox, as they would the Partner Dashboard.
const ourCredits = ({ credits }, { number }) =>
  credits.filter(
    ({ description, status }) =>
      description.startsWith(`CN-${String(number).padStart(6, "0")}`) && status !== "FAILED",
  );

/** Staff give up on a credit of a base fee that can no longer be made, as when Shopify has prorated the fee since. */
async function dropIfRefused(shop, { id, key, status, attempts }, drop) {
  const { creditNote } = shop.installation.services.db;
  const isUnchanged = () => creditNote.count({ where: { id, status, attempts } });
  if (!shop.baseFeesGivenBack.has(key) || !(await isUnchanged())) return;
  await shop.do("has a credit dropped", () => drop({ id, reason: "Simulated." }));
  if (!(await isUnchanged())) shop.baseFeesGivenBack.delete(key);
}

/** A usage record can never be posted once its subscription has ended, and it blocks every later charge. */
async function settleIfStranded(shop, id) {
  const { finance, services } = shop.installation;
  const { kind, status, subjectId } = await services.db.operation.findUnique({ where: { id } });
  if (kind !== "charge.usage" || status !== "failed") return;
  const { subscriptionId } = await services.db.charge.findUnique({ where: { id: subjectId } });
  if (await services.db.subscription.count({ where: { id: subscriptionId, status: "cancelled" } }))
    await shop.do("has a stranded charge settled", () =>
      finance.operations.settle({ id, happened: false, reason: "Simulated." }),
    );
}

export async function workOnCredits(shop) {
  const {
    installation: { finance, support, services },
    merchantId,
  } = shop;
  for (const note of await services.db.creditNote.findMany({
    where: { merchantId, status: { in: ["requested", "failed", "awaiting_shopify"] } },
    include: { charge: true },
    orderBy: { id: "asc" },
  })) {
    const { id, status, attempts, amount, charge } = note;
    if (status === "failed") {
      await shop.do("has a credit retried", () => support.credits.retry({ id, attempts }));
      await dropIfRefused(shop, note, support.credits.cancel);
    } else if (status === "requested") {
      await shop.do("has a request approved", async () =>
        finance.credits.approve({ id, acceptedWarnings: (await finance.credits.get({ id })).warnings }),
      );
      await dropIfRefused(shop, note, finance.credits.reject);
    } else if (!shop.refundsMade.has(id)) {
      shop.refundsMade.set(id, charge.saleId);
      // The sandbox, like Shopify, may refuse to refund more than was paid. Staff would then have been told wrong.
      await shop
        .play("refund_sale", {
          saleId: charge.saleId.replace(/.*\//, ""),
          amount: (Number(amount) / 100).toFixed(2),
          bySupport: true,
        })
        .catch(({ message }) =>
          shop.report([`Staff were told to make a refund that Shopify refuses: ${message}`]),
        );
    }
  }
}

/** Unclear adjustments, and operations that looking has not settled. */
export async function settleDoubts(shop) {
  const {
    installation: {
      finance,
      services: { db },
    },
    merchantId,
  } = shop;
  for (const { id } of await db.operation.findMany({
    where: {
      merchantId,
      kind: { in: ["usage.reported", "charge.reported", "charge.usage"] },
      status: "failed",
      dueAt: null,
    },
    orderBy: { id: "asc" },
  })) {
    await shop.do("has a refused charge tried again", () => finance.operations.check({ id }));
    await settleIfStranded(shop, id);
  }
  const unknown = await db.operation.findMany({
    where: {
      merchantId,
      status: "unknown",
      kind: { notIn: ["charge.usage", "charge.reported", "usage.reported", "subscription.published"] },
    },
    orderBy: { id: "asc" },
  });
  for (const { id, kind, subjectId } of unknown) {
    await shop.do("has an operation looked for", () => finance.operations.check({ id }));
    const happened =
      kind === "credit.sent" &&
      ourCredits(await shop.play(), await db.creditNote.findUnique({ where: { id: subjectId } })).length > 0;
    if ((await db.operation.findUnique({ where: { id } })).status === "unknown")
      await shop.do("has an operation settled", () =>
        finance.operations.settle({ id, happened, reason: "Simulated." }),
      );
  }
  for (const { id, choices } of await finance.refunds.unclear({ merchantId })) {
    const { refundOf } = (await shop.play()).transactions.find((each) => id.endsWith(`/${each.id}`));
    const isRight = ([verdict]) =>
      refundOf
        ? shop.refundsMade.get(verdict.replace("refund ", ""))?.endsWith(`/${refundOf}`)
        : /^(proration|other)/.test(verdict);
    const verdict = choices.find(isRight)?.[0];
    if (verdict)
      await shop.do("has an adjustment matched", () =>
        finance.refunds.match({ id, verdict, reason: "Simulated." }),
      );
  }
}

/** The Dev Dashboard's logs say whether Shopify counted a report. */
export async function answerFindings(shop) {
  const {
    installation: {
      finance,
      services: { db },
    },
    merchantId,
  } = shop;
  for (const { id, subjectId } of await db.finding.findMany({
    where: { merchantId, status: "open", kind: "unconfirmed_report" },
    orderBy: { id: "asc" },
  })) {
    const { key } = await db.operation.findFirst({ where: { merchantId, subjectId } });
    const as = (await shop.play()).countedEventKeys.includes(key) ? "resolved" : "fixed";
    await shop.do(`has a report ${as}`, () => finance.reconciliation.close({ id, as, note: "Simulated." }));
  }
}
