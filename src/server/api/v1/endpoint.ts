import type { z } from "zod";
import { orNotFound } from "@/domain/errors";
import type { Context } from "@/server/platform/context";

/** One route of the app API. Its schemas both check the calls and describe them in OpenAPI. */
export interface Endpoint {
  method: "GET" | "PUT" | "POST";
  /** The path below /api/v1/, with {domain} in place of the shop's domain. */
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

/** Defines an endpoint whose `run` gets the parsed body, and a function that looks up the merchant's id. */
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
