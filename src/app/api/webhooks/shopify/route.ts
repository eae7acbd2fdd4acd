import { webServices } from "@/server/api/web-services";
import { receiveWebhook } from "@/server/gateway/webhook-inbox";
import { withErrorResponse } from "@/server/platform/error-response";
import { readBody } from "@/server/platform/request-guards";

// An order with thousands of lines is a few megabytes.
const MAX_MEGABYTES = 10;

export function POST(request: Request): Promise<Response> {
  return withErrorResponse(async () => {
    await receiveWebhook(await webServices(), request.headers, await readBody(request, MAX_MEGABYTES));
    return Response.json({ received: true });
  });
}
