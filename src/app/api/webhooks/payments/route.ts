import { webServices } from "@/server/api/web-services";
import { receivePaymentEvent } from "@/server/books/payments";
import { answer, readJsonBody } from "@/server/platform/http";

export function POST(request: Request): Promise<Response> {
  return answer(async () =>
    Response.json({
      outcome: await receivePaymentEvent(await webServices(), request.headers, await readJsonBody(request)),
    }),
  );
}
