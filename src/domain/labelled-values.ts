/** Values formatted for display, keyed by their labels. */
export type LabelledValues = Record<string, string>;

/** Returns the before and after of the values that changed, or null if nothing changed. */
export function changedValues(
  before: LabelledValues,
  after: LabelledValues,
): { before: LabelledValues; after: LabelledValues } | null {
  const labels = Object.keys({ ...before, ...after }).filter((label) => before[label] !== after[label]);
  const pick = (facts: LabelledValues) =>
    Object.fromEntries(labels.map((label) => [label, facts[label] ?? "None"]));
  return labels.length > 0 ? { before: pick(before), after: pick(after) } : null;
}
