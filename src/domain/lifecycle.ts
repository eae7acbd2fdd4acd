/** For each status, the steps that are allowed and the status that each leads to. */
type Transitions<Status extends string, Step extends string> = Record<Status, Partial<Record<Step, Status>>>;

/**
 * Turns a table of transitions into a function that gives the status after a step, or null if the step is not allowed.
 * The status itself is stored in PostgreSQL.
 */
export function lifecycle<Status extends string, Step extends string>(
  transitions: Transitions<Status, Step>,
): (status: Status, step: Step) => Status | null {
  return (status, step) => transitions[status][step] ?? null;
}
