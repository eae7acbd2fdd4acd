import { describeErrorForClient, HTTP_STATUSES } from "./explain-error";
import { log } from "./log";

/**
 * Returns the status and the JSON body, `{error: {code, message, fields}}`, for an error that a route threw.
 * Unexpected errors are logged.
 */
export function errorResponseOf(err: unknown): { status: number; json: unknown } {
  const error = describeErrorForClient(err);
  // A caller who disconnects while sending is not a server fault, so that error is not logged.
  if (error.code === "internal" && (err as Error).message !== "aborted")
    log.error({ err }, "A request failed");
  return { status: HTTP_STATUSES[error.code], json: { error } };
}

/** Runs a route's handler, and turns any error that it throws into a JSON error response. */
export async function withErrorResponse(respond: () => Promise<Response>): Promise<Response> {
  try {
    return await respond();
  } catch (error) {
    const { status, json } = errorResponseOf(error);
    return Response.json(json, { status });
  }
}
