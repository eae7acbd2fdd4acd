// Helpers for the Partner API's older connections, which have `edges` but neither `nodes` nor `endCursor`.

import { z } from "zod";
import { bareId } from "@/shopify/ids";
import type { Connection } from "@/shopify/pages";

export const EDGES = (selection: string): string =>
  `edges { cursor node { ${selection} } } pageInfo { hasNextPage }`;

export const edgesShape = <Node>(node: z.ZodType<Node>): z.ZodType<Connection<Node>> =>
  z
    .object({
      edges: z.array(z.object({ cursor: z.string(), node })),
      pageInfo: z.object({ hasNextPage: z.boolean() }),
    })
    .transform(({ edges, pageInfo: { hasNextPage } }) => ({
      nodes: edges.map((edge) => edge.node),
      pageInfo: { hasNextPage, endCursor: edges.at(-1)?.cursor ?? null },
    }));

export const SHOP_FIELDS = "shop { id name myshopifyDomain }";

export const shopShape = z
  .object({ id: z.string(), name: z.string(), myshopifyDomain: z.string() })
  .transform(({ id, name, myshopifyDomain }) => ({
    id: bareId(id),
    name,
    // The Partner API types this field as a URL, so any scheme and trailing slash are removed.
    domain: myshopifyDomain.toLowerCase().replace(/^https?:\/\/|\/$/g, ""),
  }));
export type PartnerShop = z.infer<typeof shopShape>;
