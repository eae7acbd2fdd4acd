import { requestContext } from "@/server/api/request-context";
import { serveUpload } from "@/server/api/serve-files";
import { answer } from "@/server/platform/http";

export function POST(request: Request, { params }: { params: Promise<{ name: string }> }): Promise<Response> {
  return answer(async () => serveUpload(await requestContext(), (await params).name, request));
}
