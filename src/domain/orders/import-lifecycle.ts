import { createMachine, transition } from "xstate";

export type ImportStatus =
  | "uploading"
  | "checking"
  | "needs_input"
  | "ready"
  | "importing"
  | "imported"
  | "undoing"
  | "undone"
  | "discarded";

export type ImportStep = "check" | "ask" | "pass" | "confirm" | "undo" | "finish" | "fail" | "discard";

const states: Record<ImportStatus, { on?: Partial<Record<ImportStep, ImportStatus>> }> = {
  uploading: { on: { check: "checking", discard: "discarded" } },
  checking: { on: { pass: "ready", ask: "needs_input", fail: "needs_input", discard: "discarded" } },
  needs_input: { on: { check: "checking", discard: "discarded" } },
  ready: { on: { check: "checking", confirm: "importing", discard: "discarded" } },
  importing: { on: { finish: "imported", fail: "ready" } },
  imported: { on: { undo: "undoing" } },
  undoing: { on: { finish: "undone", fail: "imported" } },
  undone: {},
  discarded: {},
};

const lifecycle = createMachine({ id: "orderImport", initial: "uploading", states });

/** The status after a step, or null if the step is not open. Screens offer the steps that are. */
export function importStatusAfter(status: ImportStatus, step: ImportStep): ImportStatus | null {
  const state = lifecycle.resolveState({ value: status, context: {} });
  if (!state.can({ type: step })) return null;
  return transition(lifecycle, state, { type: step })[0].value as ImportStatus;
}

export function isImportBusy(status: ImportStatus): boolean {
  return status === "uploading" || importStatusAfter(status, "fail") !== null;
}
