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

/** For a route that reads its body whole, and before it knows who is calling. */
export async function readBody(request: Request, maxMegabytes = 1): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of request.body ?? []) {
    bytes += chunk.length;
    if (bytes > maxMegabytes * 2 ** 20)
      throw new Refusal("too_large", `The request is larger than ${maxMegabytes} MB.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function withBodyLimit(request: Request): Promise<Request> {
  const { url, method, headers, body } = request;
  return body ? new Request(url, { method, headers, body: await readBody(request) }) : request;
}
