import { createMachine, transition } from "xstate";

/** Builds a function that gives the status after a step, or null if the step is not open. The status itself lives in PostgreSQL. */
export function lifecycle<Status extends string, Step extends string>(
  steps: Record<Status, Partial<Record<Step, Status>>>,
): (status: Status, step: Step) => Status | null {
  const states = Object.fromEntries(
    Object.entries(steps).map(([status, on]) => [status, { on: on as Record<string, string> }]),
  );
  const machine = createMachine({ initial: Object.keys(states)[0], states });
  return (status, step) => {
    const state = machine.resolveState({ value: status, context: {} });
    return state.can({ type: step }) ? (transition(machine, state, { type: step })[0].value as Status) : null;
  };
}
