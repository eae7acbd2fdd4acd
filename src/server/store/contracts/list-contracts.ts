import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { countField, dayField, decimalField, optionalText } from "@/domain/fields";
import type { Page } from "@/domain/page";
import { nearestMoney } from "@/domain/rounding";
import { CONTRACT_STATUSES, FREQUENCY_UNITS } from "@/domain/store-billing/contract";
import { addDays, startOfDay } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { escapeLike, type Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { bareId } from "@/shopify/ids";
import {
  asContract,
  loadAttempts,
  loadContract,
  type StoredAttempt,
  type StoredContract,
} from "./stored-contract";

const range = z
  .object({ from: dayField, to: dayField })
  .partial()
  .default({})
  .describe("UTC days, both included");
const text = optionalText(200).optional();
const amount = decimalField(3, "25.00").optional();

export const contractFilter = tableQuery([
  "nextBillingAt",
  "createdAt",
  "updatedAt",
  "amount",
  "customerName",
]).extend({
  status: z.enum([...CONTRACT_STATUSES, "retrying"]).optional(),
  created: range,
  updated: range,
  nextBilling: range,
  customer: text.describe("Part of a name or an e-mail address, or an id"),
  order: text.describe("Part of the name of its first order, or of a later one"),
  interval: z.enum(keysOf(FREQUENCY_UNITS)).optional().describe("Of the deliveries"),
  intervalCount: countField(1, 365).optional(),
  isPrepaid: z.boolean().optional(),
  isImported: z.boolean().optional(),
  productId: text,
  variantId: text,
  sellingPlanId: text,
  minAmount: amount,
  maxAmount: amount,
});

export const contractQuery = contractFilter.extend(merchantIdInput.shape);
type ContractQuery = z.infer<typeof contractQuery>;

const containing = (part: string) => ({ contains: escapeLike(part), mode: "insensitive" as const });
const between = ({ from, to }: ContractQuery["created"]) => ({
  gte: from && startOfDay(from),
  lt: to && addDays(startOfDay(to), 1),
});
const containingId = (id: string | undefined) => (id ? { has: bareId(id) } : undefined);
const customerMatches = (part: string) => [
  { customerName: containing(part) },
  { customerEmail: containing(part) },
  { customerId: bareId(part) },
];
const orderMatches = (part: string) => [
  { originOrder: containing(part) },
  { attempts: { some: { orderName: containing(part) } } },
];

/** Builds the filter for `minAmount` and `maxAmount`, which are read in each contract's own currency. */
async function amountFilter(
  db: Tx,
  { merchantId, minAmount, maxAmount }: ContractQuery,
): Promise<Prisma.StoreContractWhereInput> {
  if (!minAmount && !maxAmount) return {};
  const used = await db.storeContract.groupBy({ by: "currency", where: { merchantId } });
  const minor = (bound: string | undefined, currency: string) =>
    bound ? nearestMoney(bound, currency).minor : undefined;
  return {
    currency: { in: used.map(({ currency }) => currency) },
    OR: used.map(({ currency }) => ({
      currency,
      amount: { gte: minor(minAmount, currency), lte: minor(maxAmount, currency) },
    })),
  };
}

async function filterOf(db: Tx, query: ContractQuery): Promise<Prisma.StoreContractWhereInput> {
  const { merchantId, status, q, customer, order, isImported, isPrepaid } = query;
  return {
    merchantId,
    isPrepaid,
    ...(status === "retrying" ? { retryAt: { not: null } } : { status: status ?? { not: "creating" } }),
    createdAt: between(query.created),
    updatedAt: between(query.updated),
    nextBillingAt: between(query.nextBilling),
    deliveryInterval: query.interval,
    deliveryCount: query.intervalCount,
    importedId: isImported === undefined ? undefined : isImported ? { not: null } : null,
    productIds: containingId(query.productId),
    variantIds: containingId(query.variantId),
    sellingPlanIds: containingId(query.sellingPlanId),
    AND: [
      q ? { OR: [{ shopifyId: containing(bareId(q)) }, ...customerMatches(q), ...orderMatches(q)] } : {},
      customer ? { OR: customerMatches(customer) } : {},
      order ? { OR: orderMatches(order) } : {},
      await amountFilter(db, query),
    ],
  };
}

export async function findContracts(
  { db }: Services,
  query: ContractQuery,
  window: PageWindow,
): Promise<StoredContract[]> {
  const { sort } = query;
  const order =
    sort === "nextBillingAt" || sort === "customerName"
      ? { sort: sortDirection(query), nulls: "last" }
      : sortDirection(query);
  return (
    await db.storeContract.findMany({
      where: await filterOf(db, query),
      orderBy: [{ [sort]: order }, { shopifyId: "asc" }],
      ...window,
    })
  ).map(asContract);
}

export async function listContracts(services: Services, query: ContractQuery): Promise<Page<StoredContract>> {
  const where = await filterOf(services.db, query);
  return toPage(
    findContracts(services, query, pageWindowOf(query)),
    services.db.storeContract.count({ where }),
  );
}

export interface ContractView extends StoredContract {
  /** The billing attempts, newest first. */
  attempts: StoredAttempt[];
}

export async function viewContract({ db }: Services, id: string): Promise<ContractView> {
  return { ...(await loadContract(db, id)), attempts: (await loadAttempts(db, id)).reverse() };
}
