import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";

const folder = mkdtempSync(join(tmpdir(), "tallyhouse-fees-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = join(folder, "my orders.csv");
const EXPORT = toCsv(SHOPIFY_EXPORT);
const HEADER = "Order id,Customer id,Date,Subtotal";

// The database named here does not exist, which shows that none is needed.
const run = (args, input) =>
  spawnSync(process.execPath, ["bin/tallyhouse.mjs", "fees", ...args], {
    input,
    encoding: "utf8",
    env: { DATABASE_URL: "postgresql://127.0.0.1:1/none" },
  });

function fees(content, ...flags) {
  writeFileSync(path, content);
  return run([path, "--rate", "3.5", ...flags]);
}

const json = (...args) => JSON.parse(fees(...args, "--json").stdout);

test("--json prints the fixed fields", () => {
  expect(json(EXPORT)).toEqual({
    currency: "USD",
    ordersRead: 9,
    ordersCharged: 5,
    base: "1100.00",
    fee: "38.50",
    warnings: ["No customer is named on 1 order. An unattributed order is not charged."],
  });
});

test("standard input gives a report for people", () => {
  expect(run(["-", "--rate", "3.5"], EXPORT).stdout).toMatch(/Base +1,100.00 USD\nFee at 3.5% +38.50 USD\n$/);
});

test.each([
  [EXPORT, ["--first", "1"], { ordersCharged: 2, base: "240.00" }],
  [
    EXPORT,
    ["--from", "2026-03-17", "--to", "2026-03-24"],
    { ordersRead: 9, ordersCharged: 2, base: "150.00" },
  ],
  [`${HEADER}\n1,a,2026-03-01,"1,050"`, ["--currency", "jpy"], { currency: "JPY", base: "1050", fee: "37" }],
  [`${HEADER},Referred\n1,a,2026-03-01,100,yes\n2,b,2026-03-01,100,no`, [], { base: "100.00" }],
  [
    "Ref,Who,When,Goods\n1,a,03/04/2026,100",
    [
      "--column",
      "id=Ref",
      "--column",
      "customerId=who",
      "--column",
      "placedAt=When",
      "--column",
      "subtotal=Goods",
      "--dates",
      "day-first",
      "--from",
      "2026-04-01",
    ],
    { fee: "3.50" },
  ],
  [
    `${HEADER}\n1,a,2026-03-01,100\n2,a,2026-03-01,x`,
    ["--skip-rejected"],
    {
      fee: "3.50",
      warnings: expect.arrayContaining(['Skipped. Row 3, column Subtotal: "x" is not a number.']),
    },
  ],
])("result %#", (content, flags, expected) => {
  expect(json(content, ...flags)).toMatchObject(expected);
});

test.each([
  [
    `${HEADER}\n1,a,03/04/2026,100`,
    [],
    /^Row 2, column Date: .* Add --dates day-first or --dates month-first.\n$/,
  ],
  [
    `${HEADER}\n1,a,2026-03-01,100\n2,a,2026-03-01,x`,
    [],
    /^Row 3, column Subtotal: "x" is not a number.\n1 row cannot be read/,
  ],
  [`${HEADER},Currency\n1,a,2026-03-01,1,USD\n2,a,2026-03-01,1,EUR`, [], /^Row 3 is in EUR, not USD/],
  [EXPORT, ["--rate", "3,5"], /^--rate: Enter a number such as 3.5, with no comma.\n$/],
  [EXPORT, ["--first", "0"], /^--first: Enter a whole number/],
  [EXPORT, ["--from", "2026-04-01", "--to", "2026-03-01"], /^--to: The end must come after the start/],
])("refusal %# goes to standard error, with exit code 1", (content, flags, message) => {
  expect(fees(content, "--json", ...flags)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("a missing file, a folder and an oversized file each get one line", () => {
  writeFileSync(path, EXPORT);
  truncateSync(path, 600 * 2 ** 20);
  const errors = [join(folder, "none.csv"), folder, path].map((file) => run([file, "--rate", "1"]).stderr);
  expect(errors).toEqual([
    `${join(folder, "none.csv")} does not exist.\n`,
    `${folder} is a folder.\n`,
    "The file is larger than 512 MB, the limit for CSV and TSV. Split it by date.\n",
  ]);
});
