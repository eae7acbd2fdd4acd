// Turns errors into the codes and messages of HTTP and tRPC responses. No other file does this.
import { ZodError, type z } from "zod";
import { type ErrorCode, Refusal } from "@/domain/errors";

type Code = ErrorCode | "internal";

export const HTTP_STATUSES: Record<Code, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  too_many_requests: 429,
  shopify_refused: 422,
  shopify_unavailable: 503,
  outcome_unknown: 504,
  internal: 500,
};

export const TRPC_CODES = {
  invalid: "BAD_REQUEST",
  unauthenticated: "UNAUTHORIZED",
  forbidden: "FORBIDDEN",
  not_found: "NOT_FOUND",
  conflict: "CONFLICT",
  too_large: "PAYLOAD_TOO_LARGE",
  too_many_requests: "TOO_MANY_REQUESTS",
  shopify_refused: "UNPROCESSABLE_CONTENT",
  shopify_unavailable: "SERVICE_UNAVAILABLE",
  outcome_unknown: "GATEWAY_TIMEOUT",
  internal: "INTERNAL_SERVER_ERROR",
} as const satisfies Record<Code, string>;

export interface ErrorExplanation {
  code: Code;
  message: string;
  /** The message for each form field, keyed by the field's path. */
  fields: Record<string, string>;
}

/**
 * Returns the code and message to show for an error. An unexpected error gets a generic message, so that its
 * details are never shown.
 */
export function describeErrorForClient(error: unknown): ErrorExplanation {
  if (error instanceof Refusal) {
    return {
      code: error.code,
      message: error.message,
      fields: error.field ? { [error.field]: error.message } : {},
    };
  }
  if (error instanceof ZodError) {
    const fields = Object.fromEntries(
      error.issues.toReversed().map(({ path, message }) => [path.join("."), message]),
    );
    const first = error.issues[0];
    return {
      code: "invalid",
      message: [first?.path.join("."), first?.message].filter(Boolean).join(": "),
      fields,
    };
  }
  return {
    code: "internal",
    message: "Something went wrong on our side. The server's log has the cause.",
    fields: {},
  };
}

/** Describes why one item of a batch was rejected. */
export function invalidItemRejection(error: z.ZodError): { code: "invalid"; message: string } {
  return {
    code: "invalid",
    message: error.issues.map(({ path, message }) => `${path.join(".")}: ${message}`).join(" "),
  };
}
