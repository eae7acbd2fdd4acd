import { requestContext } from "@/server/api/request-context";
import { serveUpload } from "@/server/api/serve-files";
import { withErrorResponse } from "@/server/platform/error-response";

export function POST(request: Request, { params }: { params: Promise<{ name: string }> }): Promise<Response> {
  return withErrorResponse(async () => serveUpload(await requestContext(), (await params).name, request));
}
