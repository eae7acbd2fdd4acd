import { z } from "zod";
import { keysOf } from "@/domain/collections";
import type { ShopifyCreditSnapshot } from "@/domain/credits/lifecycle";
import type { Money } from "@/domain/money";
import type { MutationResult } from "@/shopify/graphql";
import { moneyInput, mutate, mutation } from "@/shopify/graphql";
import { asAdminGid, partnersGid } from "@/shopify/ids";
import { allPages } from "@/shopify/pages";
import type { Partner } from "./client";
import { EDGES, edgesShape } from "./edges";

const STATUSES = { CREDIT_PENDING: "pending", CREDIT_APPLIED: "applied", CREDIT_FAILED: "failed" } as const;

export const CREATE_CREDIT = mutation(
  "appCreditCreate",
  { appId: "ID!", shopId: "ID!", amount: "MoneyInput!", description: "String!", test: "Boolean" },
  "made: appCredit { id }",
);

const creditEvent = z
  .object({ type: z.enum(keysOf(STATUSES)), appCredit: z.object({ id: z.string(), name: z.string() }) })
  .transform(({ type, appCredit: { id, name } }) => ({
    shopifyId: asAdminGid(id),
    description: name,
    status: STATUSES[type],
  }));

export const CREDIT_EVENTS_QUERY = {
  text: `query CreditEvents($appId: ID!, $shopId: ID!, $occurredAtMin: DateTime!, $after: String) {
    app(id: $appId) {
      events(first: 100, after: $after, shopId: $shopId, occurredAtMin: $occurredAtMin, types: [${keysOf(STATUSES).join(", ")}]) {
        ${EDGES("type ... on AppCreditEvent { appCredit { id name } }")}
      }
    }
  }`,
  data: z.object({ app: z.object({ events: edgesShape(creditEvent) }) }),
};

/** Creates an app credit. The mutation takes no idempotency key, and a credit cannot be reversed. */
export async function createCredit(
  partner: Partner,
  credit: { shopId: string; price: Money; description: string; test: boolean },
): Promise<MutationResult> {
  const { shopId, price, description, test } = credit;
  const ids = { appId: partnersGid("App", partner.appId), shopId: partnersGid("Shop", shopId) };
  const made = await mutate(partner, CREATE_CREDIT, { ...ids, amount: moneyInput(price), description, test });
  return { ...made, shopifyId: asAdminGid(made.shopifyId) };
}

export async function readCreditEvents(
  partner: Partner,
  shopId: string,
  since: Date,
): Promise<ShopifyCreditSnapshot[]> {
  const variables = {
    appId: partnersGid("App", partner.appId),
    shopId: partnersGid("Shop", shopId),
    occurredAtMin: since,
  };
  const page = async (after?: string) =>
    (await partner.request(CREDIT_EVENTS_QUERY, { ...variables, after })).app.events;
  return allPages(await page(), page);
}
