import { answer } from "@/server/api/http";
import { serveAppApi } from "@/server/api/v1/serve";
import { webServices } from "@/server/api/web-services";

function handle(request: Request): Promise<Response> {
  return answer(async () => serveAppApi(await webServices(), request));
}

export { handle as DELETE, handle as GET, handle as PATCH, handle as POST, handle as PUT };
