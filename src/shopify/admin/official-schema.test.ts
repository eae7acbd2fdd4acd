import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import {
  buildClientSchema,
  buildSchema,
  findBreakingChanges,
  findDangerousChanges,
  isInputObjectType,
  NoDeprecatedCustomRule,
  parse,
  printSchema,
  specifiedRules,
  validate,
} from "graphql";
import { expect, test } from "vitest";
import { ADMIN_SCHEMA } from "@/sandbox/schema";
import { adminSchemaPath } from "../../../scripts/fetch-shopify-schema.mjs";
import { ADMIN_API_VERSION } from "./client";
import { MUTATIONS } from "./mutations";
import { ORDER_QUERIES } from "./orders";
import { QUERIES } from "./queries";

const introspection = JSON.parse(gunzipSync(readFileSync(adminSchemaPath)).toString());
const official = buildClientSchema(introspection.data ?? introspection, { assumeValid: true });

const problemsIn = (text) =>
  validate(official, parse(text), [...specifiedRules, NoDeprecatedCustomRule]).map(({ message }) => message);

/** Whatever a client of `schema` could rely on that Shopify's lacks, or types or defaults otherwise. */
function inventionsOf(schema) {
  const loosened = Object.values(schema.getTypeMap()).flatMap((type) =>
    Object.values(type.getFields?.() ?? {}).flatMap((field) => {
      const theirs = official.getType(type.name)?.getFields()[field.name];
      return theirs && !isInputObjectType(type) && String(theirs.type) !== String(field.type)
        ? `${type.name}.${field.name} is ${theirs.type}`
        : [];
    }),
  );
  const changed = [
    ...findBreakingChanges(schema, official),
    ...findDangerousChanges(schema, official).filter(({ type }) => type === "ARG_DEFAULT_VALUE_CHANGE"),
  ];
  return [
    ...changed.filter(({ type }) => !type.startsWith("DIRECTIVE")).map(({ description }) => description),
    ...loosened,
  ];
}

test("the schema is of the version that we call", () => {
  expect(adminSchemaPath).toContain(`admin_${ADMIN_API_VERSION}.`);
});

test.each(Object.entries({ ...QUERIES, ...ORDER_QUERIES, ...MUTATIONS }))(
  "%s is valid at Shopify, and uses nothing deprecated",
  (_name, { text }) => {
    expect(problemsIn(text)).toEqual([]);
  },
);

// The sandbox checks each call's variables against its schema, so this also holds those to Shopify's.
test("the sandbox's schema is a subset of Shopify's", () => {
  expect(inventionsOf(ADMIN_SCHEMA)).toEqual([]);
});

test("both checks catch an invented field", () => {
  expect(problemsIn("{ currentAppInstallation { activeSubscriptions { paid } } }")).toHaveLength(1);
  const invented = buildSchema(
    printSchema(ADMIN_SCHEMA).replace("type AppPlanV2 {", "type AppPlanV2 { paid: Boolean"),
  );
  expect(inventionsOf(invented)).toEqual(["AppPlanV2.paid was removed."]);
});
