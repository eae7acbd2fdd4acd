import { z } from "zod";
import { HTTP_STATUSES } from "@/server/platform/explain-error";
import type { Endpoint } from "./endpoint";

const errorAnswer = z.object({
  error: z.object({
    code: z.enum(Object.keys(HTTP_STATUSES)),
    message: z.string(),
    fields: z.record(z.string(), z.string()),
  }),
});

function json(schema: z.ZodType) {
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return { "application/json": { schema: described } };
}

export function openApiDocument(endpoints: readonly Endpoint[], url: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { method, path, summary, body, answer } of endpoints) {
    const operation = {
      summary,
      parameters: path.includes("{domain}")
        ? [{ name: "domain", in: "path", required: true, schema: { type: "string" } }]
        : [],
      requestBody: body && { required: true, content: json(body) },
      responses: {
        200: { description: "Done", content: json(answer) },
        default: { description: "Refused or failed", content: json(errorAnswer) },
      },
    };
    paths[`/${path}`] = { ...paths[`/${path}`], [method.toLowerCase()]: operation };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Tallyhouse app API", version: "1" },
    servers: [{ url: `${url}/api/v1` }],
    security: [{ apiKey: [] }],
    components: { securitySchemes: { apiKey: { type: "http", scheme: "bearer" } } },
    paths,
  };
}
