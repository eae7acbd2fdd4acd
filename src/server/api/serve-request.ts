import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { serveAppApi } from "@/server/api/v1/serve";
import type { Services } from "@/server/platform/context";
import { log, withRequestId } from "@/server/platform/log";
import { prepareForNext, requestIdOf } from "./request-headers";

function logOutcome(
  { method }: IncomingMessage,
  url: string,
  response: ServerResponse,
  requestId: string,
): void {
  const startedAt = performance.now();
  response.once("close", () => {
    const status = response.statusCode;
    // The query string is not logged, because it holds search terms and single sign-on codes.
    const facts = {
      requestId,
      method,
      path: url.replace(/\?.*/, ""),
      status,
      ms: Math.round(performance.now() - startedAt),
    };
    log[status >= 500 ? "error" : status >= 400 ? "info" : "debug"](facts, "Request");
  });
}

/**
 * Returns the listener for every HTTP request. It assigns a request id, logs the outcome, and passes the
 * request to the app API or to Next.
 */
export function requestListener(
  services: Services,
  next: (request: IncomingMessage, response: ServerResponse) => Promise<void>,
): RequestListener {
  const { config } = services;
  return (request, response) => {
    const { url = "" } = request;
    const requestId = requestIdOf(request);
    response.setHeader("X-Request-Id", requestId);
    response.setHeader("X-Content-Type-Options", "nosniff");
    if (config.url.startsWith("https:")) response.setHeader("Strict-Transport-Security", "max-age=31536000");
    logOutcome(request, url, response, requestId);
    withRequestId(requestId, async () => {
      if (url.startsWith("/api/v1/")) return serveAppApi(services, request, response);
      prepareForNext(request, response, config);
      return next(request, response);
    }).catch((err: unknown) => {
      log.error({ err, requestId }, "A request failed");
      response.destroy();
    });
  };
}
