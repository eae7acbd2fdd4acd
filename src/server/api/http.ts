import { Refusal } from "@/domain/errors";
import { explain, HTTP_STATUSES } from "@/server/platform/explain-error";
import { log } from "@/server/platform/log";

/** Turns whatever a route throws into `{error: {code, message}}`. */
export async function answer(respond: () => Promise<Response>): Promise<Response> {
  try {
    return await respond();
  } catch (err) {
    const error = explain(err);
    if (error.code === "internal") log.error({ err }, "A request failed");
    return Response.json({ error }, { status: HTTP_STATUSES[error.code] });
  }
}

/** A page on another site, or on another port of this host, must not act with a member of staff's cookie. */
export function refuseOtherOrigins({ method, headers }: Request, ownUrl: string): void {
  const origin = headers.get("origin");
  if (method === "GET" || origin === null || origin === ownUrl) return;
  if (origin.replace(/^https?:\/\//, "") !== headers.get("host"))
    throw new Refusal("forbidden", "This request came from another site.");
}

const MAX_BODY_BYTES = 1024 * 1024;

/** For a route that reads its body whole, and before it knows who is calling. */
export async function withBodyLimit(request: Request): Promise<Request> {
  if (!request.body) return request;
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of request.body) {
    bytes += chunk.length;
    if (bytes > MAX_BODY_BYTES) throw new Refusal("too_large", "The request is larger than 1 MB.");
    chunks.push(chunk);
  }
  return new Request(request.url, {
    method: request.method,
    headers: request.headers,
    body: Buffer.concat(chunks),
  });
}
