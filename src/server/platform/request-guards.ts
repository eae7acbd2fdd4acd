import { Refusal } from "@/domain/errors";
import { isNestedTooDeep, JSON_TOO_DEEP_MESSAGE } from "@/domain/json-depth";

/**
 * Refuses a cross-origin request other than a GET. A page on another site, or on another port of this host,
 * must not be able to act with a member of staff's cookie.
 */
export function refuseOtherOrigins({ method, headers }: Request, ownUrl: string): void {
  const origin = headers.get("origin");
  if (method === "GET" || origin === null || origin === ownUrl) return;
  if (origin.replace(/^https?:\/\//, "") !== headers.get("host"))
    throw new Refusal("forbidden", "This request came from another site.");
}

/**
 * Reads a request's whole body into memory, and refuses a body over the limit. The limit matters because
 * routes read the body before they know who is calling.
 */
export async function readBody(
  request: { body: AsyncIterable<Uint8Array> | null },
  maxMegabytes = 1,
): Promise<Buffer<ArrayBuffer>> {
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

/** Reads a JSON body without parsing it. Refuses a body that is too large or nested too deeply. */
export async function readJsonBody(request: Parameters<typeof readBody>[0]): Promise<Buffer<ArrayBuffer>> {
  const body = await readBody(request);
  if (isNestedTooDeep(body)) throw new Refusal("invalid", JSON_TOO_DEEP_MESSAGE);
  return body;
}

/** Returns a copy of a request whose body has passed the checks of `readJsonBody`. */
export async function withBodyLimit(request: Request): Promise<Request> {
  const { url, method, headers, body } = request;
  return body ? new Request(url, { method, headers, body: await readJsonBody(request) }) : request;
}
