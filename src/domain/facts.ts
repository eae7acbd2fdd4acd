/** Values as a person reads them, by label. */
export type Facts = Record<string, string>;

/** Only the facts that differ, or null if none does. */
export function difference(before: Facts, after: Facts): { before: Facts; after: Facts } | null {
  const labels = Object.keys({ ...before, ...after }).filter((label) => before[label] !== after[label]);
  const pick = (facts: Facts) => Object.fromEntries(labels.map((label) => [label, facts[label] ?? "None"]));
  return labels.length > 0 ? { before: pick(before), after: pick(after) } : null;
}
