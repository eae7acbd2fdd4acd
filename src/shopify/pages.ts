import { z } from "zod";
import { ShopifyFault } from "./errors";

export interface Connection<Node> {
  nodes: Node[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export const connection = <Node>(node: z.ZodType<Node>): z.ZodType<Connection<Node>> =>
  z.object({
    nodes: z.array(node),
    pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() }),
  });

export const PAGE_INFO = "pageInfo { hasNextPage endCursor }";

/** Collects the nodes of every page, stopping early after a page for which `isEnough` returns true. */
export async function allPages<Node>(
  first: Connection<Node>,
  next: (after: string) => Promise<Connection<Node>>,
  isEnough = (_nodes: Node[]) => false,
): Promise<Node[]> {
  const nodes = [...first.nodes];
  const cursors = new Set<string>();
  for (let page = first; page.pageInfo.hasNextPage && !isEnough(page.nodes); nodes.push(...page.nodes)) {
    const { endCursor } = page.pageInfo;
    if (!endCursor || cursors.has(endCursor))
      throw new ShopifyFault("bad_reply", "Shopify's pages do not advance.");
    cursors.add(endCursor);
    page = await next(endCursor);
  }
  return nodes;
}

/** Returns the cursor of the next page, or null if there is no next page or the cursor did not advance. */
export const nextCursor = ({ pageInfo }: Connection<unknown>, after: string | null): string | null =>
  pageInfo.hasNextPage && pageInfo.endCursor !== after ? pageInfo.endCursor : null;

export const updatedSince = (since: Date): string =>
  `updated_at:>='${since.toISOString().replace(/\.\d+/, "")}'`;
