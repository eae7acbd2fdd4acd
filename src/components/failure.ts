import { TRPCClientError } from "@trpc/client";

export const UNREACHABLE = "Tallyhouse cannot be reached. Check the connection and try again.";

/** Why a request did not work, as a form or a page shows it. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly fields: Record<string, string> = {},
  ) {
    super(message);
  }
}

export function failureOf(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof TRPCClientError) || !error.data) return new Failure(UNREACHABLE);
  const { httpStatus, fields } = error.data;
  // Do not redirect to the sign-in page, so that what was typed is not lost.
  const message =
    httpStatus === 401
      ? "You have been signed out. Sign in again in another tab, then try again here."
      : error.message;
  return new Failure(message, httpStatus, fields);
}
