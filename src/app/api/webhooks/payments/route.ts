import { webServices } from "@/server/api/web-services";
import { receivePaymentEvent } from "@/server/books/payments";
import { withErrorResponse } from "@/server/platform/error-response";
import { readJsonBody } from "@/server/platform/request-guards";

export function POST(request: Request): Promise<Response> {
  return withErrorResponse(async () =>
    Response.json({
      outcome: await receivePaymentEvent(await webServices(), request.headers, await readJsonBody(request)),
    }),
  );
}
