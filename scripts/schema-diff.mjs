// Prisma's schema engine as WebAssembly. The CLI's own engine is a download, which not every network allows.
import { readFileSync } from "node:fs";

async function loadEngine() {
  const bindingsUrl = import.meta.resolve("@prisma/schema-engine-wasm/schema_engine_bg");
  const bindings = await import("@prisma/schema-engine-wasm/schema_engine_bg");
  const code = new WebAssembly.Module(readFileSync(new URL("schema_engine_bg.wasm", bindingsUrl)));
  const { exports } = new WebAssembly.Instance(code, {
    "./schema_engine_bg.js": /** @type {never} */ (bindings),
  });
  Reflect.get(bindings, "__wbg_set_wasm")(exports);
  /** @type {Function} */ (exports.__wbindgen_start)();
  return bindings.SchemaEngine;
}

/** The engine insists on a connection, though comparing two schema files asks it nothing that matters. */
function noDatabase() {
  /** @param {unknown} value */
  const ok = async (value) => ({ ok: true, value });
  const names = { provider: "postgres", adapterName: "none", errorRegistry: {} };
  const connection = {
    ...names,
    queryRaw: () => ok({ columnNames: [], columnTypes: [], rows: [] }),
    executeRaw: () => ok(0),
  };
  return { ...names, connect: () => ok(connection) };
}

/**
 * The SQL that takes a database from one Prisma schema, or from nothing, to another.
 * @param {string | null} before
 * @param {string} after
 */
export async function schemaDiff(before, after) {
  const path = "schema.prisma";
  /** @param {string} content */
  const schema = (content) => ({ tag: /** @type {const} */ ("schemaDatamodel"), files: [{ path, content }] });
  const SchemaEngine = await loadEngine();
  const engine = await SchemaEngine.new({ datamodels: [[path, after]] }, () => {}, noDatabase());
  const { stdout } = await engine.diff({
    from: before === null ? { tag: "empty" } : schema(before),
    to: schema(after),
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return `${(stdout ?? "").replace(/^--.*\n?/gm, "").trim()}\n`;
}
