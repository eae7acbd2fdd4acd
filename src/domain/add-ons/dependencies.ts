import type { AddOnDefinition } from "./definitions";

type Rules = Pick<AddOnDefinition, "handle" | "requires" | "excludes">;

const requiredBy = (catalog: readonly Rules[], handle: string): string[] =>
  catalog.find((each) => each.handle === handle)?.requires ?? [];

/**
 * Returns the add-ons in `needs` and all that they require, directly or indirectly. Each handle maps to the
 * shortest chain of requirements that leads to it.
 */
export function dependenciesOf(catalog: readonly Rules[], needs: readonly string[]): Map<string, string[]> {
  const paths = new Map(needs.map((handle) => [handle, [handle]]));
  // Iterating a Map also visits entries added during the loop, so this is a breadth-first search.
  for (const [handle, path] of paths)
    for (const next of requiredBy(catalog, handle)) if (!paths.has(next)) paths.set(next, [...path, next]);
  return paths;
}

/** Returns the chain of requirements that leads from an add-on back to itself, or null if there is none. */
export function findDependencyCycle(catalog: readonly Rules[], handle: string): string[] | null {
  const back = dependenciesOf(catalog, requiredBy(catalog, handle)).get(handle);
  return back ? [handle, ...back] : null;
}

/**
 * Lists each pair of the given add-ons that cannot be held together. A pair conflicts if either add-on
 * excludes the other.
 */
export function findExclusionConflicts(
  catalog: readonly Rules[],
  handles: Iterable<string>,
): [string, string][] {
  const sorted = [...new Set(handles)].sort();
  const excludes = (a: string, b: string) => catalog.find(({ handle }) => handle === a)?.excludes.includes(b);
  return sorted.flatMap((a, index) =>
    sorted
      .slice(index + 1)
      .flatMap((b): [string, string][] => (excludes(a, b) || excludes(b, a) ? [[a, b]] : [])),
  );
}
