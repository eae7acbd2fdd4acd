import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { describeRejection, MAX_TEXT_FILE_BYTES } from "@/domain/file-options";
import { pickOrderFields } from "@/domain/orders/order";
import { orderBase } from "@/domain/orders/order-base";
import { at } from "@/testing/examples";
import { respelled, SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";
import { openOrderFile } from "./open-order-file";

/** In pieces of seven bytes, so that characters, quotes and line ends are all cut in two somewhere. */
function trickled(content) {
  const bytes = Buffer.from(Array.isArray(content) ? content.join("\n") : content);
  const step = bytes.length > 20_000 ? 65_536 : 7;
  return {
    size: bytes.length,
    *read() {
      for (let start = 0; start < bytes.length; start += step) yield bytes.subarray(start, start + step);
    },
  };
}

async function read(content, options = {}) {
  const file = await openOrderFile(trickled(content), { referral: { rule: "all" }, ...options }, "USD");
  const orders = [];
  const { rejections, warnings } = await file.read(
    (batch) => void orders.push(...batch.map(pickOrderFields)),
  );
  return { orders, warnings, rejected: rejections.map(describeRejection) };
}

const HEADER = "Order id,Customer id,Date,Subtotal";
const AMOUNT = /^\d+\.\d\d$/;
const TIME = /^2026-03-(\d\d) 09:00:00 -0400$/;
const [header, ...body] = SHOPIFY_EXPORT;
const clean = toCsv(SHOPIFY_EXPORT);
const localised = (locale, currency) => (amount) =>
  Number(amount).toLocaleString(locale, { style: "currency", currency });

test("Shopify's export gives one order for each name, with its totals from the first row", async () => {
  const { orders, rejected } = await read(clean);
  expect(rejected).toEqual([]);
  expect(orders.map((order) => `${order.name} ${order.status} ${orderBase(order).base}`)).toEqual([
    "#5009 unpaid 7000",
    "#5008 paid 4500",
    "#5007 paid 120000",
    "#5006 paid 76000",
    "#5005 paid 0",
    "#5004 paid 15000",
    "#5003 paid 10000",
    "#5002 cancelled 30000",
    "#5001 paid 9000",
  ]);
  expect(orders[6]).toMatchObject({
    externalId: "7700000005003",
    customerEmail: "elm@shop.example",
    placedAt: at("2026-03-14T13:00:00Z"),
  });
});

describe("the same orders come from a file saved with", () => {
  const asWorkbookCell = (cell) => {
    if (TIME.test(cell))
      return { value: at(cell.replace(TIME, "2026-03-$1T13:00:00Z")), format: "yyyy-mm-dd hh:mm" };
    return /^[\d.]+$/.test(cell) ? Number(cell) : cell || null;
  };

  test.each([
    ["a byte-order mark", () => `\uFEFF${clean}`],
    [
      "UTF-16 and tabs",
      () => iconv.encode(toCsv(SHOPIFY_EXPORT, "\t", "\r\n"), "utf-16le", { addBOM: true }),
    ],
    ["big-endian UTF-16 without a mark", () => iconv.encode(clean, "utf-16be")],
    [
      "Windows-1252",
      () => iconv.encode(toCsv(respelled(SHOPIFY_EXPORT, AMOUNT, "$&\u00a0USD")), "windows-1252"),
    ],
    ["old Mac line ends", () => toCsv(SHOPIFY_EXPORT, ",", "\r")],
    [
      "semicolons and decimal commas",
      () => toCsv(respelled(SHOPIFY_EXPORT, AMOUNT, localised("de-DE", "USD")), ";"),
    ],
    [
      "thousands separators and signs",
      () => toCsv(respelled(SHOPIFY_EXPORT, AMOUNT, localised("en-US", "USD"))),
    ],
    [
      "headers in capitals",
      () => toCsv([header.map((name) => ` ${name.toUpperCase().replace(" ", "_")}`), ...body]),
    ],
    ["a title above the header", () => `sep=,\nOrders, March\nDate,2026-04-01\n\n${clean}`],
    [
      "empty rows, a repeated header and totals",
      () =>
        toCsv([
          header,
          [],
          ...body.slice(0, 3),
          ["", " "],
          header,
          ...body.slice(3),
          ["Total", "", "", "", "2790.00"],
        ]),
    ],
    ["its columns reversed", () => toCsv(SHOPIFY_EXPORT.map((row) => row.toReversed()))],
    ["a line item before its totals", () => toCsv([header, body[6], ...body.toSpliced(6, 1)])],
    [
      "a space after each separator",
      () =>
        toCsv(
          SHOPIFY_EXPORT.map((row) => row.map((cell) => cell.replace("\n", " ").replace(",", ""))),
          ", ",
        ),
    ],
    ["American dates", () => toCsv(respelled(SHOPIFY_EXPORT, TIME, "3/$1/2026 1:00 PM"))],
    ["British dates", () => toCsv(respelled(SHOPIFY_EXPORT, TIME, "$1/03/2026 13:00"))],
    ["month names", () => toCsv(respelled(SHOPIFY_EXPORT, TIME, "Mar $1, 2026 9:00 am EDT"))],
    [
      "Excel, on a second sheet under a title",
      () =>
        writeWorkbook([
          { sheet: "Read me", data: [["Made up"]] },
          {
            sheet: "Orders",
            data: [["Orders"], [], ...SHOPIFY_EXPORT.map((row) => row.map(asWorkbookCell))],
          },
        ]).toBuffer(),
    ],
  ])("%s", async (_how, save) => {
    const { orders, rejected } = await read(await save());
    expect(rejected).toEqual([]);
    expect(orders).toEqual((await read(clean)).orders);
  });

  test("a Windows-1252 letter that first appears deep in the file", async () => {
    const filler = Array.from({ length: 20_000 }, (_, index) => `${index + 1},1,2026-03-01,1.00`);
    const { orders } = await read(
      iconv.encode([HEADER, ...filler, "0,Zoë,2026-03-01,€2.00"].join("\n"), "windows-1252"),
    );
    expect(orders.at(-1)).toMatchObject({ customerId: "Zoë", currency: "EUR", subtotal: 200n });
  });
});

describe("what is ambiguous", () => {
  test("03/04/2026 with nothing to settle it names its row, column and cause", async () => {
    await expect(read(["Report", "", HEADER, "1,a,03/04/2026,1.00"])).rejects.toMatchObject({
      message:
        'Row 4, column Date: "03/04/2026" could be 3 Apr 2026 or 4 Mar 2026, and nothing in the file settles it.',
      field: "dateOrder",
    });
  });

  test("is settled by any other row, by an option, or for dots by custom", async () => {
    const firstDay = async (...args) => (await read(...args)).orders[0].placedAt;
    expect(await firstDay([HEADER, "1,a,03/04/2026,1.00", "2,a,25/04/2026,1.00"])).toEqual(at("2026-04-03"));
    expect(await firstDay([HEADER, "1,a,03/04/2026,1.00", "2,a,04/25/2026,1.00"])).toEqual(at("2026-03-04"));
    expect(await firstDay([HEADER, "1,a,03/04/2026,1.00"], { dateOrder: "month-first" })).toEqual(
      at("2026-03-04"),
    );
    expect(await firstDay([HEADER, "1,a,03.04.2026,1.00"])).toEqual(at("2026-04-03"));
  });

  test("is not settled by rows that disagree", async () => {
    await expect(read([HEADER, "1,a,03/04/2026,1", "2,a,25/04/2026,1", "3,a,04/25/2026,1"])).rejects.toThrow(
      "The file is mixed: row 3 is day-first, but row 4 is month-first.",
    );
  });

  test("1.234 needs another amount to show the decimal mark", async () => {
    const rows = ["Order id;Customer id;Date;Subtotal", "1;a;2026-03-01;1.234"];
    await expect(read(rows)).rejects.toMatchObject({ field: "decimalMark" });
    expect((await read([...rows, "2;a;2026-03-01;9,50"])).orders[0].subtotal).toBe(123400n);
  });

  test("an id rounded to 2.26E+12 falls back on the name, and without one is rejected", async () => {
    const rounded = respelled(SHOPIFY_EXPORT, /^77\d{11}$/, "7.7E+12");
    const { orders, warnings } = await read(toCsv(rounded));
    expect(orders.map(({ externalId, name }) => [externalId, name])[0]).toEqual([null, "#5009"]);
    expect(warnings).toContain(
      "A spreadsheet has rounded the id of 9 orders. The order name is used instead.",
    );
    expect((await read([HEADER, "2.26E+12,a,2026-03-01,1.00"])).rejected).toEqual([
      'Row 2, column Order id: A spreadsheet has rounded this id to "2.26E+12", and there is no order name to fall back on. Use the file as it was exported.',
    ]);
  });

  test("an 18-digit id keeps every digit as text, and is rejected as a workbook's number", async () => {
    expect((await read([HEADER, "820982911946154508,a,2026-03-01,1"])).orders[0].externalId).toBe(
      "820982911946154508",
    );
    const workbook = await writeWorkbook([
      HEADER.split(","),
      [Number("820982911946154508"), "a", "2026-03-01", 1],
    ]).toBuffer();
    expect((await read(workbook)).rejected[0]).toContain("has rounded this id");
  });
});

describe("no row is dropped without a word", () => {
  test.each([
    ["2,a,2026-03-01,-5.00", 'Row 3, column Subtotal: "-5.00" is negative.'],
    ["2,a,2026-03-01,", "Row 3, column Subtotal: This order has no readable amount on any row."],
    ["2,a,,5.00", "Row 3, column Date: The cell is empty."],
    [",a,2026-03-01,5.00", "Row 3, column Order id: The row has no order id or name."],
    ["1,a,2026-03-01,6.00", "Row 3, column Order id: The same order is on row 2, with other values."],
    [
      "2,a,2026-03-01,1,200.00",
      "Row 3: The row has more cells than the header. A separator inside a value needs quotes around it.",
    ],
    [
      "2,2.26E+12,2026-03-01,5.00",
      expect.stringContaining("Row 3, column Customer id: A spreadsheet has rounded"),
    ],
  ])("%s", async (row, message) => {
    const { orders, rejected } = await read([HEADER, "1,a,2026-03-01,5.00", row]);
    expect([orders.length, rejected]).toEqual([1, [message]]);
  });

  test("an exact repeat counts once, among many thousands", async () => {
    const rows = Array.from({ length: 30_000 }, (_, index) => `${index},a,2026-03-01,5.00`);
    const { orders, warnings } = await read([HEADER, ...rows, rows[0], rows[29_999]]);
    expect(orders).toHaveLength(30_000);
    expect(warnings).toContainEqual(expect.stringContaining("same amounts on 2 rows, and counted once"));
  });

  test.each([
    ["to the end", ['1,"a,2026-03-01,5.00', "2,b,2026-03-01,5.00"]],
    ["until an inch mark", ['1,"a,2026-03-01,5.00', "2,b,2026-03-01,5.00", '3,c 12",2026-03-01,5.00']],
    ["into the next row's quotes", ['1,"a,2026-03-01,5.00', '2,"b",2026-03-01,5.00']],
  ])("a quote left open %s refuses the file", async (_how, rows) => {
    await expect(read([HEADER, ...rows])).rejects.toThrow("Row 2: a quote opens and does not close");
  });

  test("an unknown status is rejected, not taken as paid", async () => {
    expect((await read([`${HEADER},Status`, "1,a,2026-03-01,5.00,disputed"])).rejected[0]).toContain(
      '"disputed" is not a known status',
    );
  });
});

describe("the base", () => {
  const SUMS = "Order id,Customer id,Date,Subtotal,Discount,Shipping,Tax,Total";
  test.each([
    ["tax on top", "100.00,0,5.00,19.00,124.00", 10000n],
    ["tax inside, shown by the sum", "119.00,0,5.00,19.00,124.00", 10000n],
    ["a subtotal net of its discount", "90.00,10.00,7.00,5.00,102.00", 9000n],
    ["a subtotal before its discount", "100.00,10.00,7.00,5.00,102.00", 9000n],
    ["no subtotal", ",10.00,10.00,5.00,105.00", 10500n],
  ])("with %s", async (_how, amounts, base) => {
    expect(orderBase((await read([SUMS, `1,a,2026-03-01,${amounts}`])).orders[0]).base).toBe(base);
  });
});

describe("customers and referrals", () => {
  test("guests and placeholders are nobody, and ids survive a spreadsheet's respelling", async () => {
    const ids = ["0", "Guest", "N/A", "0042", "42.0", "gid://shopify/Customer/42"];
    const { orders } = await read([HEADER, ...ids.map((id, index) => `${index + 1},${id},2026-03-01,5`)]);
    expect(orders.map(({ customerId }) => customerId)).toEqual([null, null, null, "42", "42", "42"]);
  });

  test("a referred column overrules the choice, and without either the reader asks", async () => {
    const { orders } = await read([
      `${HEADER},Referred`,
      "1,a,2026-03-01,5,Yes",
      "2,b,2026-03-01,5,0",
      "3,c,2026-03-01,5,",
    ]);
    expect(orders.map(({ referred }) => referred)).toEqual([true, false, null]);
    await expect(read(clean, { referral: undefined })).rejects.toMatchObject({ field: "referral" });
  });

  test("a discount code's prefix marks the referred orders", async () => {
    const { orders } = await read(clean, { referral: { rule: "discount_code", prefix: "friend" } });
    expect(orders.filter(({ referred }) => referred).map(({ name }) => name)).toEqual(["#5001"]);
  });
});

describe("the file as a whole", () => {
  test("unknown headers are named, and a corrected mapping reads them", async () => {
    const rows = ["Ref,Name,When,Goods", "1,Shopper A,2026-03-01,5.00"];
    await expect(read(rows)).rejects.toThrow("The header has: Ref, Name, When, Goods.");
    const { orders } = await read(rows, { columns: { id: 0, customerId: 1, placedAt: 2, subtotal: 3 } });
    expect(orders).toMatchObject([{ externalId: "1", name: null, customerId: "shopper a", subtotal: 500n }]);
  });

  test.each([
    ["", "The file is empty."],
    [HEADER, "The file has a header but no orders."],
    ["%PDF-1.7", "This is a PDF."],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), "old or password-protected Excel file"],
    [Buffer.from("PK\x03\x04 cut short"), "The workbook is damaged"],
    [Buffer.from(zipSync({ "orders.csv": Buffer.from(HEADER) })), "not an XLSX workbook"],
    [
      Buffer.from(zipSync({ "xl/workbook.xml": new Uint8Array(201 * 2 ** 20) }, { level: 1 })),
      "unpacks to more than 200 MB",
    ],
  ])("refusal %#", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("past the size limit it is refused on its first bytes", async () => {
    const huge = {
      size: MAX_TEXT_FILE_BYTES + 1,
      *read() {
        yield Buffer.from(HEADER);
        throw new Error("It read on");
      },
    };
    await expect(openOrderFile(huge, {}, "USD")).rejects.toThrow("larger than 512 MB");
  });
});

describe("what a file means is not guessed silently", () => {
  const baseOf = async (rows) => orderBase((await read(rows)).orders[0]).base;

  test("a header's brackets are honoured, or named in a warning", async () => {
    expect(await baseOf(["Order id,Customer id,Date,Amount (cents)", "1,a,2026-03-01,2500"])).toBe(2500n);
    expect(
      await baseOf(["Order id,Customer id,Date,Subtotal (incl. VAT),VAT", "1,a,2026-03-01,119,19"]),
    ).toBe(10000n);
    const { warnings } = await read(["Order id,Customer id,Date (PST),Subtotal", "1,a,26/03/25,5"]);
    expect(warnings.join()).toMatch(/"PST" in the header.*read as UTC.*year has two digits/);
  });

  test("waived shipping that equals the tax is not taken for tax included", async () => {
    const header = "Name,Email,Financial Status,Created at,Subtotal,Shipping,Discount Amount,Taxes,Total";
    expect(await baseOf([header, "#1,a@shop.example,paid,2026-03-01,100,10,10,10,110"])).toBe(10000n);
  });

  test("shoppers' names do not overrule their addresses", async () => {
    const { orders } = await read([
      "Order,Customer,Email,Date,Total",
      "1,Shopper A,a@shop.example,2026-03-01,5",
    ]);
    expect(orders).toMatchObject([{ customerId: null, customerEmail: "a@shop.example" }]);
  });

  test("a cancellation counts in either status column, and on a row of its own is rejected", async () => {
    expect(
      (await read([`${HEADER},Order status,Payment status`, "1,a,2026-03-01,5,Cancelled,paid"])).orders[0]
        .status,
    ).toBe("cancelled");
    expect(
      (await read([`${HEADER},Status`, "1,a,2026-03-01,5,paid", "1,a,2026-03-01,,cancelled"])).rejected,
    ).toEqual(["Row 3, column Status: This row cancels the order, and row 2 does not."]);
  });

  test("a refund of 1, a row shifted into a blank column, and a file cut short are each refused", async () => {
    expect((await read([`${HEADER},Refunded`, "1,a,2026-03-01,100,1"])).rejected[0]).toContain(
      "could be a yes or an amount",
    );
    const notes = [`${HEADER},Notes`, "1,a,2026-03-01,5.00,"];
    expect((await read([...notes, "2,a,2026-03-01,1,234.50,"])).rejected[0]).toContain(
      "Row 3: The row has more cells",
    );
    await expect(read([...notes, "2,a,2026-03-01,12"])).rejects.toThrow("Row 3: the file ends in the middle");
  });

  test("a blank referral column that leaves nobody referred is said", async () => {
    expect((await read([`${HEADER},Referral date`, "1,a,2026-03-01,5,"])).warnings.at(-1)).toContain(
      "No order in the file is marked as referred",
    );
  });
});
