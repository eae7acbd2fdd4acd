import { answer, readJsonBody } from "@/server/api/http";
import { webServices } from "@/server/api/web-services";
import { receivePaymentEvent } from "@/server/payments/receive-event";

export function POST(request: Request): Promise<Response> {
  return answer(async () =>
    Response.json({
      outcome: await receivePaymentEvent(await webServices(), request.headers, await readJsonBody(request)),
    }),
  );
}
