import { answer } from "@/server/api/http";
import { serveMetrics } from "@/server/api/metrics";
import { webServices } from "@/server/api/web-services";

export function GET(request: Request): Promise<Response> {
  return answer(async () => serveMetrics(await webServices(), request));
}
