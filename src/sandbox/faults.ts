import type { Reply } from "./reply";
import { json } from "./reply";
import type { Fault } from "./state";
import { check, UserError } from "./state";

/** Uses up the first fault that is set for a call. */
export function takeFault(owner: { faults: Fault[] }, call: string): Fault["kind"] | undefined {
  const fault = owner.faults.find(({ on }) => call.includes(on));
  if (fault && --fault.times === 0) owner.faults = owner.faults.filter((each) => each !== fault);
  return fault?.kind;
}

/**
 * Wraps mutations so that a broken rule is answered with `userErrors`. With `refusing`, every call is
 * refused.
 */
export function withUserErrors(
  mutations: Record<string, (input: never) => object>,
  refusing: boolean,
  noErrors: [] | null = [],
): Record<string, (input: never) => object> {
  const guarded = Object.entries(mutations).map(([name, resolve]) => [
    name,
    (input: never) => {
      try {
        check(!refusing, "The sandbox was told to refuse this");
        return { ...resolve(input), userErrors: noErrors };
      } catch (error) {
        if (error instanceof UserError) return { userErrors: [{ message: error.message }] };
        throw error;
      }
    },
  ]);
  return Object.fromEntries(guarded);
}

/**
 * Answers a call to an API that reports faults by HTTP status. The last three kinds of fault happen after the
 * work is done.
 */
export function withFault(fault: Fault["kind"] | undefined, work: () => Reply): Reply {
  const error = (status: number, message: string) => json(status, { errors: [{ message }] });
  if (fault === "lost_request") return "hang up";
  if (fault === "unavailable") return error(503, "Service Unavailable");
  if (fault === "throttled") return error(429, "Too many requests");
  if (fault === "access_denied") return error(403, "Access denied");
  const reply = work();
  if (fault === "lost_reply") return "hang up";
  if (fault === "no_answer") return "stay silent";
  return fault === "internal_error" ? error(500, "Internal error") : reply;
}
