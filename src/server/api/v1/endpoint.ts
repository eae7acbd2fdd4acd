import type { z } from "zod";
import { orNotFound } from "@/domain/errors";
import type { Context } from "@/server/platform/context";

/** One route of the app API. Its schemas both check the calls and describe them in OpenAPI. */
export interface Endpoint {
  method: "GET" | "PUT" | "POST";
  /** Below /api/v1/, with {domain} for the shop. */
  path: string;
  summary: string;
  body?: z.ZodType;
  answer: z.ZodType;
  run(ctx: Context, domain: string, body: unknown): Promise<unknown>;
}

interface Definition<Body, Answer> extends Pick<Endpoint, "method" | "path" | "summary"> {
  body?: z.ZodType<Body>;
  answer: z.ZodType<Answer>;
  run(
    ctx: Context,
    call: { domain: string; body: Body; merchantId(): Promise<string> },
  ): Promise<NoInfer<Answer>>;
}

export function endpoint<Body, Answer>({ run, ...definition }: Definition<Body, Answer>): Endpoint {
  return {
    ...definition,
    run(ctx, domain, body) {
      const merchantId = async () =>
        orNotFound(await ctx.db.merchant.findUnique({ where: { domain }, select: { id: true } }), "merchant")
          .id;
      return run(ctx, { domain, merchantId, body: definition.body?.parse(body) as Body });
    },
  };
}
