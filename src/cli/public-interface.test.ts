// What programs are written against. A line may be added to the snapshot. One that changes or goes may break them.

import { expect, test } from "vitest";
import { z } from "zod";
import * as client from "@/client";
import { DOWNLOADS, UPLOADS } from "@/server/api/files";
import { appRouter } from "@/server/api/root";
import { ENDPOINTS } from "@/server/api/v1/endpoints";
import { settingsSchema } from "@/server/platform/config";
import { createProgram } from "./program";

const OPTIONS = { io: "input", unrepresentable: "any" } as const;
/** An output holds amounts and dates, which JSON Schema has no type for, and may hold more fields than it lists. */
const OUTPUT_OPTIONS = {
  unrepresentable: "any",
  override({ zodSchema, jsonSchema }) {
    const { type } = zodSchema._zod.def;
    if (type === "bigint" || type === "date") jsonSchema.type = type;
    delete jsonSchema.additionalProperties;
  },
} as const;
const UNSAID = ["$schema", "description", "summary", "pattern"];

/** One fact on each line, so that a change reads as a short diff. */
function factsOf(schema, path) {
  const { properties = {}, required = [], items, anyOf, oneOf, ...own } = schema;
  const said = JSON.stringify(
    Object.fromEntries(Object.entries(own).filter(([name]) => !UNSAID.includes(name))),
  );
  return [
    ...(said === "{}" || said === '{"type":"object"}' ? [] : [`${path} ${said}`]),
    ...Object.entries(properties).flatMap(([name, each]) =>
      factsOf(each, `${path}.${name}${required.includes(name) ? "" : "?"}`),
    ),
    ...(items ? factsOf(items, `${path}[]`) : []),
    ...(anyOf ?? oneOf ?? []).flatMap((each) => factsOf(each, path)),
  ];
}

function flagsOf(command, parent = "") {
  const name = `${parent}${command.name()}`;
  return [
    `${name} ${command.usage()}`,
    ...command.options.map(({ flags }) => `${name} ${flags}`),
    ...command.commands.flatMap((each) => flagsOf(each, `${name} `)),
  ];
}

test("the routes, procedures, client, commands and settings are those of the snapshot", async () => {
  const lines = [
    ...ENDPOINTS.flatMap(({ method, path, body, answer }) => [
      ...(body ? factsOf(z.toJSONSchema(body, OPTIONS), `${method} ${path} body`) : []),
      ...factsOf(z.toJSONSchema(answer, OPTIONS), `${method} ${path} answer`),
    ]),
    ...Object.entries(appRouter._def.procedures).flatMap(([name, { _def }]) => [
      `${_def.type} ${name}`,
      ..._def.inputs.flatMap((input) =>
        factsOf(z.toJSONSchema(input, OPTIONS), `${_def.type} ${name} input`),
      ),
      ...(_def.output
        ? factsOf(z.toJSONSchema(_def.output, OUTPUT_OPTIONS), `${_def.type} ${name} output`)
        : []),
    ]),
    ...Object.keys(DOWNLOADS).map((name) => `download ${name}`),
    ...Object.keys(UPLOADS).map((name) => `upload ${name}`),
    ...Object.keys(client).map((name) => `client exports ${name}`),
    ...Object.getOwnPropertyNames(client.Tallyhouse.prototype).map((name) => `client.${name}`),
    ...flagsOf(createProgram({})),
    ...Object.keys(settingsSchema.shape).map((name) => `setting ${name}`),
  ];
  await expect(`${[...new Set(lines)].sort().join("\n")}\n`).toMatchFileSnapshot(
    "public-interface.snapshot.txt",
  );
});
