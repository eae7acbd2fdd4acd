import { Refusal } from "@/domain/errors";
import { fileSizeProblem } from "@/domain/file-options";

export function isZip(head: Uint8Array): boolean {
  return Buffer.from(head.subarray(0, 4)).equals(Buffer.from("PK\x03\x04"));
}

export function checkSize(bytes: number, isWorkbook: boolean): void {
  const problem = fileSizeProblem(bytes, isWorkbook);
  if (problem) throw new Refusal("too_large", problem);
}

/**
 * Passes a stream through, and throws a refusal once it exceeds the size limit for its file type. The bytes
 * are counted because an upload's stated length may be missing or wrong.
 */
export async function* withinSizeLimit(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  let isWorkbook = false;
  for await (const chunk of stream) {
    if (bytes === 0) isWorkbook = isZip(chunk);
    bytes += chunk.length;
    checkSize(bytes, isWorkbook);
    yield chunk;
  }
}
