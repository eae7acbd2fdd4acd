import { randomUUID } from "node:crypto";
import { doubleCreditWarnings } from "@/domain/credits/check-request";
import { describeErrorForClient } from "@/server/platform/explain-error";
import { createShopifyWorld } from "./shopify-world";

/** Credits and refunds for one shop, as support would ask for them. */
export function withCredits(world, shop) {
  const { merchantId } = shop;
  const claim = (source = { kind: "merchant" }) => world.as("support").credits.claim({ merchantId, source });
  const note = (id) => world.api.credits.get({ id });
  return {
    ...shop,
    claim,
    note,
    check: () => world.api.credits.check({ merchantId }),
    /** Amounts of the credits that the sandbox holds, failed ones aside. */
    credits: async () =>
      (await shop.atShopify()).credits
        .filter(({ status }) => status !== "FAILED")
        .map(({ amount }) => amount),
    /** The newest charge of a kind. */
    charge: async (kind = "recurring") => (await claim()).charges.find((each) => each.kind === kind),
    /** With `knowingly`, it accepts the warnings that the form shows. */
    async ask({ role = "support", knowingly = false, ...typed } = {}) {
      const asked = {
        merchantId,
        key: randomUUID(),
        method: "credit",
        amount: "10",
        currency: "USD",
        category: "goodwill",
        note: "Agreed.",
        chargeId: "",
        days: null,
        ...typed,
      };
      const acceptedWarnings = knowingly ? doubleCreditWarnings(await claim(asked.source), asked) : [];
      return note((await world.as(role).credits.request({ ...asked, acceptedWarnings })).id);
    },
  };
}

/** On Growth from 1 March 2026. It is 20 March, and the first base fee of 59.00 is paid. */
export async function paidShop(offer = {}) {
  const world = await createShopifyWorld();
  const shop = withCredits(world, await world.install());
  await shop.subscribe(offer);
  await world.passTo("2026-03-20");
  await shop.check();
  return { world, shop, chargeId: (await shop.charge())?.id };
}

/** The field and the message that a request is refused with. */
export const refusal = (request) =>
  request.then(
    () => "accepted",
    ({ cause }) => describeErrorForClient(cause).fields,
  );
