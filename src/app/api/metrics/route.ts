import { serveMetrics } from "@/server/api/metrics";
import { webServices } from "@/server/api/web-services";
import { answer } from "@/server/platform/http";

export function GET(request: Request): Promise<Response> {
  return answer(async () => serveMetrics(await webServices(), request));
}
