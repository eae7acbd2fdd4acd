import { serveMetrics } from "@/server/api/metrics";
import { webServices } from "@/server/api/web-services";
import { withErrorResponse } from "@/server/platform/error-response";

export function GET(request: Request): Promise<Response> {
  return withErrorResponse(async () => serveMetrics(await webServices(), request));
}
