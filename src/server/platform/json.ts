import type { Prisma } from "@/server/platform/generated/client";

/** Serializes a value as JSON, with bigints as strings. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_name, each: unknown) => (typeof each === "bigint" ? each.toString() : each));

/** Types a value for a JSON column. Prisma does not accept an interface there. */
export const asJson = (value: object) => value as Prisma.InputJsonValue;
