import { webServices } from "@/server/api/web-services";
import { returnFromApproval } from "@/server/channels/sync";
import { withErrorResponse } from "@/server/platform/error-response";

export function GET(_request: Request, { params }: { params: Promise<{ id: string }> }): Promise<Response> {
  return withErrorResponse(async () =>
    Response.redirect(await returnFromApproval(await webServices(), (await params).id), 303),
  );
}
