// Serves the app API. The web server calls this directly, because passing a gate call through Next would take
// longer than the call's own work.

import type { IncomingMessage, ServerResponse } from "node:http";
import { Refusal } from "@/domain/errors";
import { parseJson } from "@/domain/json-depth";
import { HOST_NAME } from "@/domain/merchants/merchant";
import { formatCount } from "@/domain/text";
import { authenticateApp } from "@/server/office/settings";
import { batched } from "@/server/platform/batched";
import type { Services } from "@/server/platform/context";
import { errorResponseOf } from "@/server/platform/error-response";
import { readJsonBody } from "@/server/platform/request-guards";
import { ENDPOINTS } from "./endpoints";
import { openApiDocument } from "./openapi";
import { secondsToWait } from "./rate-limit";

export interface AppApiRequest {
  method: string;
  path: string;
  authorization: string | undefined;
  body: AsyncIterable<Uint8Array> | null;
}

export interface AppApiResponse {
  status: number;
  json: unknown;
  headers?: Record<string, string>;
}

const readJson = async (call: AppApiRequest): Promise<unknown> =>
  parseJson((await readJsonBody(call)).toString() || "{}");

const refreshClock = batched<null, null>(async ({ clock }, callers) => {
  await clock.refresh?.();
  return callers;
});

async function route(services: Services, call: AppApiRequest): Promise<AppApiResponse> {
  const segments = call.path.split("/").slice(3);
  if (segments.join("/") === "openapi.json")
    return { status: 200, json: openApiDocument(ENDPOINTS, services.config.url) };
  if (services.clock.refresh) await refreshClock(services, null);
  const ctx = await authenticateApp(services, call.authorization);
  const wait = secondsToWait(services, ctx.keyId);
  if (wait) {
    const refusal = new Refusal(
      "too_many_requests",
      `A key may make ${formatCount(services.config.apiRateLimit)} calls a minute.`,
    );
    return { ...errorResponseOf(refusal), headers: { "Retry-After": String(wait) } };
  }
  const domain = segments[0] === "merchants" ? segments[1]?.toLowerCase() : undefined;
  const path = (domain === undefined ? segments : segments.with(1, "{domain}")).join("/");
  const endpoint = ENDPOINTS.find((each) => each.path === path && each.method === call.method);
  if (!endpoint)
    throw new Refusal("not_found", `There is no ${call.method} ${path}. See /api/v1/openapi.json.`);
  if (domain !== undefined && !HOST_NAME.test(domain))
    throw new Refusal(
      "invalid",
      "The domain must be a shop's myshopify.com domain, or another store's host name.",
      "domain",
    );
  return {
    status: 200,
    json: await endpoint.run(ctx, domain ?? "", endpoint.body && (await readJson(call))),
  };
}

/** Answers one call to the app API. An error becomes an error response, and is not thrown. */
export const handleAppApiRequest = (services: Services, call: AppApiRequest): Promise<AppApiResponse> =>
  route(services, call).catch(errorResponseOf);

export async function serveAppApi(
  services: Services,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const {
    method = "GET",
    url = "",
    headers: { authorization },
  } = request;
  // Keep the connection open when reading stops early, so that a body that is too large gets its refusal.
  const body = request.iterator({ destroyOnReturn: false });
  const { status, json, headers } = await handleAppApiRequest(services, {
    method,
    path: url.replace(/\?.*/, ""),
    authorization,
    body,
  });
  request.resume();
  response.statusCode = status;
  response.setHeaders(
    new Map(Object.entries({ "Content-Type": "application/json", "Cache-Control": "no-store", ...headers })),
  );
  response.end(JSON.stringify(json));
}
