import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Command } from "commander";
import { keysOf } from "@/domain/collections";
import { Refusal } from "@/domain/errors";
import { type FeeRequest, feeRequestSchema } from "@/domain/fee-request";
import {
  describeRejection,
  ORDER_COLUMNS,
  type OrderFileOptions,
  orderFileOptionsSchema,
  type RejectedRow,
} from "@/domain/file-options";
import { formatMoney, toDecimal } from "@/domain/money";
import { FEE_REASONS } from "@/domain/orders/fee-reason";
import { formatCount, plural } from "@/domain/text";
import { calculateFileFees, type FileFees, openFeeFile } from "@/server/metering/fees";
import { type FileSource, openDiskFile, withTemporaryFile } from "@/server/platform/files";
import { parseFlags } from "./flags";

interface FeeFlags extends Record<string, unknown> {
  first: string;
  column?: string[];
  skipRejected?: boolean;
  json?: boolean;
}

const FLAG_NAMES = { firstOrders: "--first", dateOrder: "--dates", decimalMark: "--decimal" };
const REJECTIONS_SHOWN = 20;

const HINTS: Record<string, string> = {
  dateOrder: "Add --dates day-first or --dates month-first.",
  decimalMark: "Add --decimal point or --decimal comma.",
  columns: 'Name a column as in --column "placedAt=Order day"; --help lists the fields.',
};

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "does not exist",
  EACCES: "may not be read by this user",
  EISDIR: "is a folder",
};

async function withFile<T>(path: string, use: (file: FileSource) => Promise<T>): Promise<T> {
  try {
    if (path === "-") return await withTemporaryFile(process.stdin, use);
    // A pipe cannot be read twice, so it is copied to a temporary file.
    if (!(await stat(path)).isFile()) return await withTemporaryFile(createReadStream(path), use);
    const file = await openDiskFile(path);
    return await use(file).finally(() => file.close());
  } catch (error) {
    const { code = "", syscall } = error as NodeJS.ErrnoException;
    if (syscall) throw new Refusal("invalid", `${path} ${FILE_FAULTS[code] ?? `cannot be read (${code})`}.`);
    const hint = error instanceof Refusal && HINTS[error.field ?? ""];
    throw hint ? new Refusal(error.code, `${error.message} ${hint}`) : error;
  }
}

/** Turns each FIELD=HEADER into the column's position. A blank header switches the field off. */
function namedColumns(assignments: string[], headers: string[]): OrderFileOptions["columns"] {
  const entries = assignments.map((assignment) => {
    const [, field = "", header = ""] = /^(\w+)=(.*)$/.exec(assignment) ?? [];
    if (!Object.hasOwn(ORDER_COLUMNS, field))
      throw new Refusal("invalid", `--column ${assignment}: write FIELD=HEADER; --help lists the fields.`);
    const position = headers.findIndex((name) => name.toLowerCase() === header.trim().toLowerCase());
    if (header && position === -1)
      throw new Refusal("invalid", `--column ${assignment}: the file has no such header.`);
    return [field, header ? position : null];
  });
  return Object.fromEntries(entries);
}

function refuseRejections(rejections: RejectedRow[]): never {
  const lines = rejections.slice(0, REJECTIONS_SHOWN).map(describeRejection);
  lines.push(
    `${plural(rejections.length, "row")} cannot be read. Fix the file, or add --skip-rejected to go on without.`,
  );
  throw new Refusal("invalid", lines.join("\n"));
}

function formatFees(fees: FileFees, { rate }: FeeRequest): string {
  const reasons = keysOf(FEE_REASONS).flatMap((reason) => {
    const count = fees.byReason[reason];
    return count ? [[`  ${FEE_REASONS[reason].label}`, formatCount(count)]] : [];
  });
  const lines = [
    ["Orders read", formatCount(fees.ordersRead)],
    ...reasons,
    ["Base", formatMoney(fees.base)],
    [`Fee at ${rate}%`, formatMoney(fees.fee)],
  ];
  return lines.map(([label = "", value = ""]) => `${label.padEnd(26)}${value.padStart(20)}`).join("\n");
}

async function printFees(path: string, flags: FeeFlags): Promise<void> {
  const request = parseFlags(feeRequestSchema, { ...flags, firstOrders: Number(flags.first) }, FLAG_NAMES);
  const options = parseFlags(
    orderFileOptionsSchema,
    { ...flags, dateOrder: flags.dates, decimalMark: flags.decimal },
    FLAG_NAMES,
  );
  const fees = await withFile(path, async (source) => {
    const columns =
      flags.column && namedColumns(flags.column, (await openFeeFile(source, options)).outline.headers);
    return calculateFileFees(await openFeeFile(source, { ...options, columns }), request, options.currency);
  });
  if (fees.rejections.length > 0 && !flags.skipRejected) refuseRejections(fees.rejections);

  const warnings = [
    ...fees.warnings,
    ...fees.rejections.map((rejection) => `Skipped. ${describeRejection(rejection)}`),
  ];
  if (flags.json) {
    const { currency, ordersRead, ordersCharged, base, fee } = fees;
    console.log(
      JSON.stringify(
        { currency, ordersRead, ordersCharged, base: toDecimal(base), fee: toDecimal(fee), warnings },
        null,
        2,
      ),
    );
    return;
  }
  console.log(formatFees(fees, request));
  for (const warning of warnings) console.error(`Warning: ${warning}`);
}

export function feesCommand(): Command {
  return new Command("fees")
    .description("work out the success fee on a file of orders, without a database")
    .argument("<file>", "CSV, TSV or XLSX, or - for standard input")
    .requiredOption("--rate <percent>", "the success-fee rate, such as 3.5")
    .option("--first <count>", "how many of each customer's first orders are charged", "3")
    .option("--currency <code>", "the orders' currency (default: what the file says, else USD)")
    .option("--from <date>", "charge orders from this day (YYYY-MM-DD, UTC); earlier ones hold their places")
    .option("--to <date>", "charge orders before this day, which is not included")
    .option("--dates <order>", "day-first or month-first, where the file does not settle it")
    .option("--decimal <mark>", "point or comma, where the file does not settle it")
    .option(
      "--column <field=header>",
      `read a field from a column; repeatable. Fields: ${keysOf(ORDER_COLUMNS).join(", ")}`,
      (value: string, all: string[] = []) => [...all, value],
    )
    .option("--sheet <name>", "the sheet of a workbook (default: the one that looks most like orders)")
    .option("--skip-rejected", "go on without the rows that cannot be read, and list them as warnings")
    .option("--json", "print JSON")
    .action(printFees);
}
