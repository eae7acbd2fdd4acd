/** Values formatted for display, keyed by their labels. */
export type Facts = Record<string, string>;

/** Returns the before and after of the values that changed, or null if nothing changed. */
export function difference(before: Facts, after: Facts): { before: Facts; after: Facts } | null {
  const labels = Object.keys({ ...before, ...after }).filter((label) => before[label] !== after[label]);
  const pick = (facts: Facts) => Object.fromEntries(labels.map((label) => [label, facts[label] ?? "None"]));
  return labels.length > 0 ? { before: pick(before), after: pick(after) } : null;
}
