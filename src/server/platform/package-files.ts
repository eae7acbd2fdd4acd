import { join } from "node:path";

/** A file that ships with Tallyhouse. Bundled code cannot tell where it is, so the command's entry point says. */
export function packagePath(...parts: string[]): string {
  return join(process.env.TALLYHOUSE_PACKAGE_ROOT ?? process.cwd(), ...parts);
}

/** Finds a file of a dependency at run time, where a bundler would fix the path of the build machine. */
export function dependencyPath(specifier: string, from = packagePath("package.json")): string {
  return process.getBuiltinModule("node:module").createRequire(from).resolve(specifier);
}
