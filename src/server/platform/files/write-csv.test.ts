import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { usd } from "@/testing/examples";
import { writeCsv } from "./write-csv";

const cellFor = async (value) =>
  (await buffer(writeCsv({ A: () => value }, [[{}]]))).toString().slice("\uFEFFA\r\n".length, -2);

test.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  ["  =1", "'  =1"],
  ["＝1", "'＝1"],
  ["\t1", `"'\t1"`],
  ["a;=1", '"a;=1"'],
  ['say "hi", ok', '"say ""hi"", ok"'],
])("the text %j is written as %j", async (text, written) => {
  expect(await cellFor(text)).toBe(written);
});

test("a negative amount stays a number", async () => {
  expect(await cellFor(usd("-3.50"))).toBe("-3.50");
});
