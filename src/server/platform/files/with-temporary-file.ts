import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type FileSource, openDiskFile } from "./file-source";
import { withinSizeLimit } from "./size-limit";

/**
 * Writes a stream to a temporary file, so that `use` can read it more than once. The file is unlinked as soon
 * as it has been written and opened, so nothing stays on disk afterwards.
 */
export async function withTemporaryFile<T>(
  stream: AsyncIterable<Uint8Array>,
  use: (file: FileSource) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "tallyhouse-"));
  const path = join(folder, "upload");
  const file = await pipeline(withinSizeLimit(stream), createWriteStream(path))
    .then(() => openDiskFile(path))
    .finally(() => rm(folder, { recursive: true, force: true }));
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}
