import { join } from "node:path";

/**
 * Returns the path of a file that ships with Tallyhouse. Bundled code cannot tell where the package is, so
 * the command's entry point sets TALLYHOUSE_PACKAGE_ROOT.
 */
export function packagePath(...parts: string[]): string {
  return join(process.env.TALLYHOUSE_PACKAGE_ROOT ?? process.cwd(), ...parts);
}

/**
 * Resolves a dependency's file at run time. A bundler would otherwise hard-code the path on the build
 * machine.
 */
export function dependencyPath(specifier: string, from = packagePath("package.json")): string {
  return process.getBuiltinModule("node:module").createRequire(from).resolve(specifier);
}
