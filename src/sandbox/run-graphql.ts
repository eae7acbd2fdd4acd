import {
  type DocumentNode,
  type ExecutionResult,
  executeSync,
  type GraphQLSchema,
  parse,
  validate,
} from "graphql";
import { z } from "zod";

export const graphqlRequest = z.object({
  query: z.string(),
  variables: z.record(z.string(), z.unknown()).nullish(),
});

// Validated queries are cached, because the same few repeat and validating one costs more than running it.
const validated = new WeakMap<GraphQLSchema, Map<string, DocumentNode>>();

export function runGraphql(
  schema: GraphQLSchema,
  { query, variables }: z.infer<typeof graphqlRequest>,
  rootValue: object,
): ExecutionResult {
  const known = validated.get(schema) ?? new Map<string, DocumentNode>();
  const document = known.get(query) ?? parse(query);
  const errors = known.has(query) ? [] : validate(schema, document);
  if (errors.length > 0) return { errors };
  validated.set(schema, known.set(query, document));
  return executeSync({ schema, document, variableValues: variables, rootValue });
}
