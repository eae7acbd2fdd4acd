import { webServices } from "@/server/api/web-services";
import { receivePaymentEvent } from "@/server/books/payments";
import { readJsonBody, withErrorResponse } from "@/server/platform/http";

export function POST(request: Request): Promise<Response> {
  return withErrorResponse(async () =>
    Response.json({
      outcome: await receivePaymentEvent(await webServices(), request.headers, await readJsonBody(request)),
    }),
  );
}
