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
import { PARTNER_SCHEMA } from "@/sandbox/partner/schema";
import { ADMIN_SCHEMA } from "@/sandbox/schema";
import { adminSchemaPath, partnerSchemaPath } from "../../scripts/fetch-shopify-schema.mjs";
import { ADMIN_API_VERSION } from "./admin/client";
import { CONTRACT_MUTATIONS } from "./admin/contract-mutations";
import { CONTRACT_QUERIES } from "./admin/contract-queries";
import { CREDITS_QUERY } from "./admin/credits";
import { DEFERRED_DOCUMENTS } from "./admin/deferred-orders";
import { MUTATIONS } from "./admin/mutations";
import { ORDER_BALANCE_QUERY, ORDER_MUTATIONS } from "./admin/order-payments";
import { ORDER_QUERIES } from "./admin/orders";
import { QUERIES } from "./admin/queries";
import { SCOPES_QUERY } from "./admin/scopes";
import { SELLING_PLAN_DOCUMENTS } from "./admin/selling-plans";
import { APP_QUERY } from "./partner/app";
import { PARTNER_API_VERSION } from "./partner/client";
import { CANCEL_CONTRACT, CONTRACT_QUERY } from "./partner/contract";
import { CREATE_CREDIT, CREDIT_EVENTS_QUERY } from "./partner/credits";
import { APP_EVENTS_QUERY, EVENTS_QUERY } from "./partner/events";
import { TRANSACTIONS_QUERY } from "./partner/transactions";

function load(path) {
  const introspection = JSON.parse(gunzipSync(readFileSync(path)).toString());
  return buildClientSchema(introspection.data ?? introspection, { assumeValid: true });
}

const [admin, partner] = [adminSchemaPath, partnerSchemaPath].map(load);

const problemsIn = (text, official = admin) =>
  validate(official, parse(text), [...specifiedRules, NoDeprecatedCustomRule]).map(({ message }) => message);

/** Whatever a client of `schema` could rely on that Shopify's lacks, or types or defaults otherwise. */
function inventionsOf(schema, official = admin) {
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

test("the schemas are of the versions that we call", () => {
  expect(adminSchemaPath).toContain(`admin_${ADMIN_API_VERSION}.`);
  expect(partnerSchemaPath).toContain(`partner_${PARTNER_API_VERSION}.`);
});

test.each(
  [
    QUERIES,
    ORDER_QUERIES,
    MUTATIONS,
    ORDER_MUTATIONS,
    CONTRACT_QUERIES,
    CONTRACT_MUTATIONS,
    SELLING_PLAN_DOCUMENTS,
    DEFERRED_DOCUMENTS,
    { CREDITS_QUERY, SCOPES_QUERY, ORDER_BALANCE_QUERY },
  ].flatMap(Object.entries),
)("%s is valid at Shopify, and uses nothing deprecated", (_name, { text }) => {
  expect(problemsIn(text)).toEqual([]);
});

test.each(
  Object.entries({
    APP_QUERY,
    TRANSACTIONS_QUERY,
    CREDIT_EVENTS_QUERY,
    CREATE_CREDIT,
    CONTRACT_QUERY,
    CANCEL_CONTRACT,
    EVENTS_QUERY,
    APP_EVENTS_QUERY,
  }),
)("%s is valid in the Partner API", (_name, { text }) => {
  expect(problemsIn(text, partner)).toEqual([]);
});

// The sandbox checks each call's variables against its schema, so this also holds those to Shopify's.
test("the sandbox's schemas are subsets of Shopify's", () => {
  expect(inventionsOf(ADMIN_SCHEMA)).toEqual([]);
  expect(inventionsOf(PARTNER_SCHEMA, partner)).toEqual([]);
});

test("both checks catch an invented field", () => {
  expect(problemsIn("{ currentAppInstallation { activeSubscriptions { paid } } }")).toHaveLength(1);
  const invented = buildSchema(
    printSchema(ADMIN_SCHEMA).replace("type AppPlanV2 {", "type AppPlanV2 { paid: Boolean"),
  );
  expect(inventionsOf(invented)).toEqual(["AppPlanV2.paid was removed."]);
});
