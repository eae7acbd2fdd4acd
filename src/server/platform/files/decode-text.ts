import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { Refusal } from "@/domain/errors";
import { type FileSource, readHead } from "./file-source";

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const MAX_LINE_BYTES = 4 * 1024 * 1024;

function wideEncodingOf(head: Buffer): "utf-16le" | "utf-16be" | "utf-32" | null {
  const start = head.subarray(0, 4).toString("hex");
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  // Without a byte-order mark, UTF-16 is recognized by the zero byte beside each Latin letter.
  const sample = head.subarray(0, 200);
  const zerosAt = (parity: number) =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > sample.length / 3) return "utf-16le";
  return zerosAt(0) > sample.length / 3 ? "utf-16be" : null;
}

/**
 * Converts lines of UTF-8 or Windows-1252 to UTF-8. The encoding is detected for each line, because a file
 * that two programs have edited can contain both.
 */
function linesAsUtf8(bytes: Buffer): Buffer {
  if (isUtf8(bytes)) return bytes;
  const lines = bytes
    .toString("latin1")
    .split(/(?<=[\r\n])/)
    .map((line) => Buffer.from(line, "latin1"));
  return Buffer.concat(
    lines.map((line) => (isUtf8(line) ? line : Buffer.from(iconv.decode(line, "windows-1252")))),
  );
}

/** Streams a text file as UTF-8 without a byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252. */
export async function* decodeText(source: FileSource): AsyncGenerator<Buffer> {
  const head = await readHead(source.read(), 200);
  const wide = wideEncodingOf(head);
  if (wide) {
    const decoder = iconv.getDecoder(wide);
    for await (const chunk of source.read()) yield Buffer.from(decoder.write(chunk));
    yield Buffer.from(decoder.end() ?? "");
    return;
  }

  let unfinished: Buffer = Buffer.alloc(0);
  for await (const chunk of skipBytes(source.read(), head.subarray(0, 3).equals(UTF8_MARK) ? 3 : 0)) {
    const bytes = Buffer.concat([unfinished, chunk]);
    const end = Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
    unfinished = bytes.subarray(end);
    if (unfinished.length > MAX_LINE_BYTES)
      throw new Refusal(
        "invalid",
        "The file is not a table: a line runs on for megabytes. Use a CSV, TSV or XLSX file.",
      );
    yield linesAsUtf8(bytes.subarray(0, end));
  }
  yield linesAsUtf8(unfinished);
}

export async function* skipBytes(
  chunks: ReturnType<FileSource["read"]>,
  count: number,
): AsyncGenerator<Buffer> {
  let left = count;
  for await (const chunk of chunks) {
    if (chunk.length > left) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
