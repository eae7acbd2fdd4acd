import { lifecycle } from "@/domain/lifecycle";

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

/**
 * Returns an import's status after a step, or null if the step is not allowed. The screens use this to decide
 * which actions to offer.
 */
export const importStatusAfter = lifecycle<ImportStatus, ImportStep>({
  uploading: { check: "checking", discard: "discarded" },
  checking: { pass: "ready", ask: "needs_input", fail: "needs_input", discard: "discarded" },
  needs_input: { check: "checking", discard: "discarded" },
  ready: { check: "checking", confirm: "importing", discard: "discarded" },
  importing: { finish: "imported", fail: "ready" },
  imported: { undo: "undoing" },
  undoing: { finish: "undone", fail: "imported" },
  undone: {},
  discarded: {},
});

export function isImportBusy(status: ImportStatus): boolean {
  return status === "uploading" || importStatusAfter(status, "fail") !== null;
}
