import { webServices } from "@/server/api/web-services";
import { returnFromApproval } from "@/server/channels/sync";
import { answer } from "@/server/platform/http";

export function GET(_request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return answer(async () =>
    Response.redirect(await returnFromApproval(await webServices(), (await params).id), 303),
  );
}
