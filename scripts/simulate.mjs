// `npm run simulate`. A safeguard is taken out as the code is bundled, so the product has no switch for it.
import { readFileSync } from "node:fs";
import { buildCommand } from "./build.mjs";
import { runBundled } from "./run-bundled.mjs";

/** @type {Record<string, [file: RegExp, safeguard: RegExp, replacement: string]>} */
const SAFEGUARDS = {
  "idempotency-key": [/admin.mutations\.ts$/, /^ {4}idempotencyKey,\n/m, ""],
  "ceiling-lock": [/request-credit\.ts$/, /\blockBilling(?=,| })/, "loadBilling as lockBilling"],
  deduplication: [
    /record-usage\.ts$/,
    /\.\.\.usageFields,/,
    "$& key: usageFields.key.transform(() => crypto.randomUUID()),",
  ],
};

const flag = process.argv.indexOf("--without");
const name = flag === -1 ? undefined : (process.argv[flag + 1] ?? "");
const removal = name === undefined ? undefined : SAFEGUARDS[name];
if (name !== undefined && !removal) {
  console.error(`--without takes one of ${Object.keys(SAFEGUARDS).join(", ")}.`);
  process.exit(2);
}

/** @type {import("esbuild").Plugin} */
const remover = {
  name: "without",
  setup(build) {
    if (!removal) return;
    const [filter, safeguard, replacement] = removal;
    build.onLoad({ filter }, ({ path }) => {
      const source = readFileSync(path, "utf8");
      if (!safeguard.test(source)) throw new Error(`${path} no longer holds ${safeguard}`);
      return { contents: source.replace(safeguard, replacement), loader: "ts" };
    });
  },
};

await buildCommand();
await runBundled("src/testing/simulation/main.ts", [remover]);
