// The organization's state in the shapes of the Partner API.

import { money } from "@/sandbox/queries";
import type { Shop } from "@/sandbox/state";
import { HOUR, isoTime } from "@/sandbox/state";
import { netOf } from "./earnings";
import { APP_EVENT_TYPES, typeNameOf } from "./schema";
import type { Organization, ShopEvent, Transaction } from "./state";
import { APP, partnerGid } from "./state";

/** What a query can see at one moment: every shop, or only the shop that the call names. */
export interface Scope {
  organization: Organization;
  shops: Shop[];
  now: number;
  clientId: string;
}

export interface Paging {
  first?: number;
  after?: string;
}

export interface Sighted<Item> {
  shop: Shop;
  item: Item;
}

/** Returns a page of items, newest first. A cursor names its item, so it stays valid when items are added. */
export function edgesOf<Item extends { id: string; at: number }>(
  sighted: Sighted<Item>[],
  { first, after }: Paging,
  largestPage: number,
  view: (each: Sighted<Item>) => object,
) {
  if (!first || first > largestPage) throw new Error(`first must be from 1 to ${largestPage}`);
  const ordered = sighted.toReversed().sort((a, b) => b.item.at - a.item.at);
  const start = after ? ordered.findIndex(({ item }) => btoa(item.id) === after) + 1 : 0;
  const edges = ordered
    .slice(start, start + first)
    .map((each) => ({ cursor: btoa(each.item.id), node: view(each) }));
  return { edges, pageInfo: { hasNextPage: start + first < ordered.length } };
}

/** Returns the items in a range of time that the Partner API already shows. */
export function visible<Item extends { at: number }>(
  { shops, now }: Scope,
  itemsOf: (shop: Shop) => Item[],
  min: string | undefined,
  max: string | undefined,
): Sighted<Item>[] {
  const [from, to] = [min ? Date.parse(min) : 0, max ? Date.parse(max) : now];
  return shops.flatMap((shop) =>
    itemsOf(shop)
      .filter(({ at }) => at >= from && at <= Math.min(to, now - shop.partnerLagHours * HOUR))
      .map((item) => ({ shop, item })),
  );
}

const shopView = ({ id, domain, name }: Shop) => ({
  id: partnerGid("Shop", id),
  myshopifyDomain: domain,
  name,
});

function transactionView({ shop, item }: Sighted<Transaction>) {
  const { id, type, at, chargeId, gross, shopifyFee, currency } = item;
  return {
    __typename: type,
    id: partnerGid(type, id),
    createdAt: isoTime(at),
    chargeId,
    shop: shopView(shop),
    grossAmount: money(gross, currency),
    shopifyFee: money(shopifyFee, currency),
    netAmount: money(netOf(item).toFixed(), currency),
  };
}

function appEventView({ shop, item: { type, at, charge } }: Sighted<ShopEvent>) {
  const about = charge && { ...charge, amount: money(charge.amount, charge.currency) };
  const event = { __typename: typeNameOf(type), type, occurredAt: isoTime(at), shop: shopView(shop) };
  return { ...event, charge: about, appCredit: about };
}

interface AppEventFilter extends Paging {
  shopId?: string;
  types?: string[];
  occurredAtMin?: string;
  occurredAtMax?: string;
}

interface TransactionFilter extends Paging {
  appId?: string;
  myshopifyDomain?: string;
  createdAtMin?: string;
  createdAtMax?: string;
}

export function partnerQueryRoot(scope: Scope) {
  const appId = partnerGid("App", APP.id);
  const events = ({ shopId, types = APP_EVENT_TYPES, ...filter }: AppEventFilter) => {
    const ofShop = (shop: Shop) =>
      shopId && shopId !== partnerGid("Shop", shop.id)
        ? []
        : shop.events.filter(({ type }) => types.includes(type));
    return edgesOf(
      visible(scope, ofShop, filter.occurredAtMin, filter.occurredAtMax),
      filter,
      100,
      appEventView,
    );
  };
  return {
    app: ({ id }: { id: string }) =>
      id === appId ? { id, name: APP.name, apiKey: scope.clientId, events } : null,
    transactions(filter: TransactionFilter) {
      const ofShop = ({ domain, transactions }: Shop) =>
        (filter.appId ?? appId) === appId && (filter.myshopifyDomain ?? domain) === domain
          ? transactions
          : [];
      return edgesOf(
        visible(scope, ofShop, filter.createdAtMin, filter.createdAtMax),
        filter,
        100,
        transactionView,
      );
    },
  };
}
