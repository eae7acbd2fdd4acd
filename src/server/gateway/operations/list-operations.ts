import { z } from "zod";
import { OPERATION_STATUSES } from "@/domain/operation-lifecycle";
import type { Page } from "@/domain/page";
import type { Actor, Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Operation, Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { operationKindOf } from "./kind-registry";

/**
 * The query for the list of operations. Without a status, it lists the operations that a person must settle.
 */
export const operationQuery = tableQuery(["createdAt"]).extend({
  status: z.enum([...OPERATION_STATUSES, "all"]).optional(),
});
type OperationQuery = z.infer<typeof operationQuery>;

/** Returns a filter for the operations that a person must settle on the Operations page. */
export function unsettledOperations({ ports }: Services): Prisma.OperationWhereInput {
  const handledElsewhere = ports.operations.kinds
    .filter((kind) => kind.failsOnItsOwnPage)
    .map(({ name }) => name);
  return { status: { in: ["unknown", "failed"] }, NOT: { kind: { in: handledElsewhere }, status: "failed" } };
}

export interface OperationRow
  extends Pick<
    Operation,
    "id" | "merchantId" | "key" | "summary" | "status" | "problem" | "dueAt" | "createdAt"
  > {
  merchantName: string;
  askedBy: string;
  repeatable: boolean;
  canBeDoneByHand: boolean;
}

function filterOf(services: Services, { status, q }: OperationQuery): Prisma.OperationWhereInput {
  const text = { contains: escapeLike(q), mode: "insensitive" } as const;
  return {
    ...(status ? status !== "all" && { status } : unsettledOperations(services)),
    ...(q && {
      OR: [{ summary: text }, { key: q }, { merchant: { OR: [{ name: text }, { domain: text }] } }],
    }),
  };
}

export async function findOperations(
  services: Services,
  query: OperationQuery,
  window: PageWindow,
): Promise<OperationRow[]> {
  const order = sortDirection(query);
  const operations = await services.db.operation.findMany({
    where: filterOf(services, query),
    include: { merchant: true },
    orderBy: [{ createdAt: order }, { id: order }],
    ...window,
  });
  return operations.map((operation) => {
    const { id, merchantId, merchant, key, summary, status, problem, dueAt, createdAt, actor } = operation;
    const askedBy = (actor as unknown as Actor).name;
    const { repeatable = false, canBeDoneByHand = false } = operationKindOf(services, operation);
    return {
      id,
      merchantId,
      merchantName: merchant.name,
      key,
      summary,
      status,
      problem,
      dueAt,
      createdAt,
      askedBy,
      repeatable,
      canBeDoneByHand,
    };
  });
}

export function listOperations(services: Services, query: OperationQuery): Promise<Page<OperationRow>> {
  return toPage(
    findOperations(services, query, pageWindowOf(query)),
    services.db.operation.count({ where: filterOf(services, query) }),
  );
}
