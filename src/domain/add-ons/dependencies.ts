import type { AddOnDefinition } from "./definitions";

type Rules = Pick<AddOnDefinition, "handle" | "requires" | "excludes">;

const requiredBy = (catalog: readonly Rules[], handle: string): string[] =>
  catalog.find((each) => each.handle === handle)?.requires ?? [];

/** All that `needs` leads to, each with the shortest path to it. */
export function dependenciesOf(catalog: readonly Rules[], needs: readonly string[]): Map<string, string[]> {
  const paths = new Map(needs.map((handle) => [handle, [handle]]));
  // A Map visits what is added while it is being walked.
  for (const [handle, path] of paths)
    for (const next of requiredBy(catalog, handle)) if (!paths.has(next)) paths.set(next, [...path, next]);
  return paths;
}

/** The way from an add-on back to itself, if there is one. */
export function cycleThrough(catalog: readonly Rules[], handle: string): string[] | null {
  const back = dependenciesOf(catalog, requiredBy(catalog, handle)).get(handle);
  return back ? [handle, ...back] : null;
}

/** Each pair that cannot be held together, once. It is enough that one of the two says so. */
export function clashesAmong(catalog: readonly Rules[], handles: Iterable<string>): [string, string][] {
  const sorted = [...new Set(handles)].sort();
  const excludes = (a: string, b: string) => catalog.find(({ handle }) => handle === a)?.excludes.includes(b);
  return sorted.flatMap((a, index) =>
    sorted
      .slice(index + 1)
      .flatMap((b): [string, string][] => (excludes(a, b) || excludes(b, a) ? [[a, b]] : [])),
  );
}
