export type ErrorCode =
  | "invalid"
  | "not_found"
  | "conflict"
  | "too_large"
  | "too_many_requests"
  | "unauthenticated"
  | "forbidden"
  | "shopify_refused"
  | "shopify_unavailable"
  | "outcome_unknown";

const MARK = Symbol.for("tallyhouse.refusal");

/**
 * An expected error, whose message is written for the person who made the request. Any other error is a
 * fault, and its message is never shown.
 */
export class Refusal extends Error {
  readonly [MARK] = true;

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The form field that the message belongs on. */
    readonly field?: string,
  ) {
    super(message);
  }

  // The web server and the command line are bundled separately, so one process can hold two copies of this
  // class. `instanceof` therefore checks for a shared symbol.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && MARK in value;
  }
}

/** Returns `value`, or throws a "not_found" refusal that names `what` if the value is null or undefined. */
export function orNotFound<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw new Refusal("not_found", `This ${what} does not exist.`);
  return value;
}
