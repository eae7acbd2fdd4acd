export const connectionTo = (node: string): string =>
  `type ${node}Connection { nodes: [${node}!]!  pageInfo: PageInfo! }`;

export const PAGED = "first: Int, after: String, reverse: Boolean = false";
