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
