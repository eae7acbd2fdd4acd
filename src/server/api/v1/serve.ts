import { Refusal } from "@/domain/errors";
import { SHOP_DOMAIN } from "@/domain/merchant";
import { formatCount } from "@/domain/text";
import { readBody } from "@/server/api/http";
import type { Services } from "@/server/platform/context";
import { explain } from "@/server/platform/explain-error";
import { authenticateApp } from "@/server/settings/api-keys";
import { ENDPOINTS } from "./endpoints";
import { openApiDocument } from "./openapi";
import { secondsToWait } from "./rate-limit";

async function readJson(request: Request): Promise<unknown> {
  const text = (await readBody(request)).toString();
  try {
    return JSON.parse(text || "{}");
  } catch {
    throw new Refusal("invalid", "The body is not JSON.");
  }
}

export async function serveAppApi(services: Services, request: Request): Promise<Response> {
  const segments = new URL(request.url).pathname.split("/").slice(3);
  if (segments.join("/") === "openapi.json")
    return Response.json(openApiDocument(ENDPOINTS, services.config.url));
  const ctx = await authenticateApp(services, request.headers.get("authorization"));

  const wait = secondsToWait(services, ctx.keyId);
  if (wait) {
    const error = explain(
      new Refusal(
        "too_many_requests",
        `A key may make ${formatCount(services.config.apiRateLimit)} calls a minute.`,
      ),
    );
    return Response.json({ error }, { status: 429, headers: { "Retry-After": String(wait) } });
  }

  const domain = segments[0] === "merchants" ? segments[1]?.toLowerCase() : undefined;
  const path = (domain === undefined ? segments : segments.with(1, "{domain}")).join("/");
  const endpoint = ENDPOINTS.find((each) => each.path === path && each.method === request.method);
  if (!endpoint)
    throw new Refusal("not_found", `There is no ${request.method} ${path}. See /api/v1/openapi.json.`);
  if (domain !== undefined && !SHOP_DOMAIN.test(domain))
    throw new Refusal("invalid", "The domain must be a shop's myshopify.com domain.", "domain");

  const answer = await endpoint.run(ctx, domain ?? "", endpoint.body && (await readJson(request)));
  return Response.json(answer, { headers: { "Cache-Control": "no-store" } });
}
