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

/** Screens offer the steps that are open. */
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
