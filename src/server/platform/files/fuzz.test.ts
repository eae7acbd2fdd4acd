// Whatever comes in, each reader gives a value or its own refusal, and never another error.

import { randomBytes } from "node:crypto";
import { Readable } from "node:stream";
import fc from "fast-check";
import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { Refusal } from "@/domain/errors";
import { feeRequestSchema } from "@/domain/fee-request";
import { isNestedTooDeep } from "@/domain/json-depth";
import { calculateFileFees, openFeeFile } from "@/server/metering/fees/calculate-file-fees";
import { readJsonBody } from "@/server/platform/request-guards";
import { parseWebhookEvent, UnreadableWebhook } from "@/shopify/webhooks/events";
import { orderWebhook } from "@/testing/order-webhook";
import { AmbiguousCellError, InvalidCellError } from "./cell";
import { checkArchive } from "./check-archive";
import { readDate } from "./read-date";
import { readAmount } from "./read-number";
import { withTemporaryFile } from "./with-temporary-file";

const SEEDED = { seed: 7, numRuns: 300 };
const CSV =
  'Order id,Email,Placed at,Subtotal,Status\n1,a@shop.example,2026-03-09,"1,100.00",paid\n2,b@shop.example,9 Mar 2026 10:00 +0100,5,refunded\n';
const ORDER = orderWebhook(1, "2026-03-09T10:00:00Z");

const workbook = () =>
  writeWorkbook([
    ["Order id", "Customer id", "Placed at", "Subtotal"],
    ["1", "7", "2026-03-09", "10"],
  ]).toBuffer();
const readFile = (bytes) =>
  withTemporaryFile(Readable.from([Buffer.from(bytes)]), async (source) =>
    calculateFileFees(await openFeeFile(source, {}), feeRequestSchema.parse({ rate: "3.5", firstOrders: 3 })),
  );

/** The sample with a few stretches replaced. */
const mutantsOf = (sample) =>
  fc
    .array(
      fc.tuple(
        fc.nat(sample.length),
        fc.nat(4),
        fc.oneof(fc.uint8Array({ maxLength: 4 }), fc.constantFrom(...'",;\n\r\0-.e9')),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((edits) =>
      edits.reduce(
        (bytes, [at, length, put]) =>
          Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(at + length)]),
        Buffer.from(sample),
      ),
    );

test.each([
  ["CSV", async () => CSV],
  ["XLSX", workbook],
])("a damaged %s file is read or refused", async (_, make) => {
  const sample = await make();
  expect((await readFile(sample)).ordersRead).toBeGreaterThan(0);
  await fc.assert(
    fc.asyncProperty(mutantsOf(sample), (bytes) =>
      readFile(bytes)
        .then(
          ({ fee }) => expect(fee.minor).toBeGreaterThanOrEqual(0n),
          (error) => expect(error).toBeInstanceOf(Refusal),
        )
        .then(() => true),
    ),
    { ...SEEDED, numRuns: 150 },
  );
});

test("a cell is an amount, a real date, or refused", () => {
  const cells = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.stringMatching(/^[\d\s.,:/+\-TZe$€()]{0,30}$/),
    mutantsOf("2026-03-09 10:00:00 +0100").map(String),
    mutantsOf("1,100.00").map(String),
  );
  const spellings = fc.record({
    decimalMark: fc.constantFrom("point", "comma", undefined),
    dateOrder: fc.constantFrom("day-first", "month-first", undefined),
  });
  const outcome = (read) => {
    try {
      return read();
    } catch (error) {
      return error instanceof InvalidCellError || error instanceof AmbiguousCellError;
    }
  };
  fc.assert(
    fc.property(
      cells,
      spellings,
      (cell, spelling) =>
        outcome(() => typeof readAmount(cell, spelling, "USD") === "bigint") &&
        outcome(() => Number.isFinite(readDate(cell, spelling).getTime())),
    ),
    { ...SEEDED, numRuns: 3000 },
  );
});

test("a webhook with any field replaced is read or unreadable", () => {
  expect(parseWebhookEvent("orders/create", JSON.stringify(ORDER)).kind).toBe("order");
  const odd = fc.constantFrom("-1", "1e999", "9".repeat(40), "0.001", "2026-02-30T00:00:00Z", "XXX", "");
  const values = fc.oneof(
    fc.jsonValue(),
    odd,
    fc.record({
      shop_money: fc.record({ amount: odd, currency_code: fc.constantFrom("USD", "JPY", "XXX", "") }),
    }),
  );
  const bodies = fc.oneof(
    fc
      .tuple(fc.constantFrom(...Object.keys(ORDER)), values)
      .map(([field, value]) => JSON.stringify({ ...ORDER, [field]: value })),
    mutantsOf(JSON.stringify(ORDER)).map(String),
  );
  const topics = fc.constantFrom(
    "orders/create",
    "orders/create",
    "refunds/create",
    "app/uninstalled",
    "customers/redact",
    "shop/redact",
  );
  fc.assert(
    fc.property(topics, bodies, (topic, body) => {
      try {
        parseWebhookEvent(topic, body);
      } catch (error) {
        expect(error).toBeInstanceOf(UnreadableWebhook);
      }
    }),
    { ...SEEDED, numRuns: 2000 },
  );
});

test("deep nesting is refused before it is parsed, and brackets in text are not nesting", async () => {
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  expect(() => parseWebhookEvent("orders/create", deep)).toThrow("nested more than 64");
  await expect(readJsonBody({ body: [Buffer.from(deep)] })).rejects.toThrow("nested more than 64");
  expect(isNestedTooDeep(Buffer.from(JSON.stringify({ text: `"${deep}\\` })))).toBe(false);
});

test("a workbook that understates its size, or has a cell in the far corner, is refused", async () => {
  const parts = unzipSync(await workbook());
  const sheet = "xl/worksheets/sheet1.xml";
  const far = strToU8(
    Buffer.from(parts[sheet])
      .toString()
      .replace("</sheetData>", '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>$&'),
  );
  await expect(readFile(zipSync({ ...parts, [sheet]: far }))).rejects.toThrow("spans more than");

  await expect(
    readFile(zipSync({ ...parts, [sheet]: strToU8(Buffer.from(far).toString().replace("XFD", "XF&#68;")) })),
  ).rejects.toThrow("damaged");

  const size = 300_003;
  const stating = (stated) => {
    const bomb = Buffer.from(zipSync({ ...parts, "xl/media/blank.bin": randomBytes(size) }, { level: 1 }));
    const truth = Buffer.from(new Uint32Array([size]).buffer);
    for (let at = bomb.indexOf(truth); at !== -1; at = bomb.indexOf(truth)) bomb.writeUInt32LE(stated, at);
    return bomb;
  };
  await expect(readFile(stating(201 * 2 ** 20))).rejects.toThrow("unpacks to more than 200 MB");
  expect(() => checkArchive(stating(1000))).toThrow("holds more than it states");
});
