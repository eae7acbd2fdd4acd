import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./run-tool.mjs";

/**
 * Bundles a TypeScript program as the command is bundled, and runs it in this process.
 * @param {string} entry
 * @param {import("esbuild").Plugin[]} [plugins]
 */
export async function runBundled(entry, plugins) {
  const { build } = await import("esbuild");
  const outfile = join(root, `dist/program-${process.pid}.mjs`);
  process.on("exit", () => rmSync(outfile, { force: true }));
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    plugins,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
  });
  process.env.TALLYHOUSE_PACKAGE_ROOT = root;
  process.env.TALLYHOUSE_LOG_LEVEL ??= "silent";
  await import(pathToFileURL(outfile).href);
}
