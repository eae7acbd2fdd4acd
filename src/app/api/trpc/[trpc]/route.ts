import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { requestContext } from "@/server/api/request-context";
import { appRouter } from "@/server/api/root";
import { withErrorResponse } from "@/server/platform/error-response";
import { log } from "@/server/platform/log";
import { refuseOtherOrigins, withBodyLimit } from "@/server/platform/request-guards";

function handle(request: Request): Promise<Response> {
  return withErrorResponse(async () => {
    const ctx = await requestContext();
    refuseOtherOrigins(request, ctx.config.url);
    return fetchRequestHandler({
      endpoint: "/api/trpc",
      req: await withBodyLimit(request),
      router: appRouter,
      createContext: () => ctx,
      responseMeta: () => ({ headers: { "Cache-Control": "no-store" } }),
      onError({ error, path }) {
        if (error.code === "INTERNAL_SERVER_ERROR")
          log.error({ err: error.cause ?? error, path }, "A procedure failed");
      },
    });
  });
}

export { handle as GET, handle as POST };
