import { requestContext } from "@/server/api/request-context";
import { serveDownload } from "@/server/api/serve-files";
import { withErrorResponse } from "@/server/platform/error-response";

export function GET(request: Request, { params }: { params: Promise<{ name: string }> }): Promise<Response> {
  return withErrorResponse(async () => serveDownload(await requestContext(), (await params).name, request));
}
