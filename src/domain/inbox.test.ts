import { expect, test } from "vitest";
import { inboxSectionOf } from "./inbox";

test.each([
  ["credit_to_approve", "support", "Waiting for finance"],
  ["credit_to_approve", "finance", "Needs a person"],
  ["operation_unknown", "support", "Needs a person"],
  ["trial_ending", "admin", "To watch"],
])("%s is shown to %s under %s", (kind, role, section) => {
  expect(inboxSectionOf({ kind }, role)).toBe(section);
});
