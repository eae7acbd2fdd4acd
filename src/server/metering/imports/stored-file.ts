// An uploaded file is stored in the database, where every worker can read it. The file contains shoppers'
// data, so it is encrypted.

import { promisify } from "node:util";
import { deflateRaw, inflateRaw } from "node:zlib";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { type FileSource, withinSizeLimit } from "@/server/platform/files";
import type { OrderImport } from "@/server/platform/generated/client";
import { seal, unseal } from "@/server/platform/keys";

const CHUNK_BYTES = 256 * 1024;
const deflate = promisify(deflateRaw);
const inflate = promisify(inflateRaw);

async function* inChunks(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let length = 0;
  for await (const piece of stream) {
    pieces.push(piece);
    length += piece.length;
    if (length < CHUNK_BYTES) continue;
    yield Buffer.concat(pieces);
    [pieces, length] = [[], 0];
  }
  if (length > 0) yield Buffer.concat(pieces);
}

/** Stores an upload in compressed, encrypted chunks, and returns its original size in bytes. */
export async function storeImportFile(
  { db, keys }: Services,
  importId: string,
  stream: AsyncIterable<Uint8Array>,
): Promise<number> {
  let position = 0;
  for await (const chunk of inChunks(withinSizeLimit(stream))) {
    const data = seal(keys.uploads, await deflate(chunk, { level: 1 }));
    await db.uploadChunk.createMany({ data: { importId, position, data } });
    position += chunk.length;
  }
  return position;
}

export function openImportFile({ db, keys }: Services, { id: importId, fileBytes }: OrderImport): FileSource {
  return {
    size: fileBytes,
    async *read() {
      for (let position = 0; position < fileBytes; ) {
        const { data } = await db.uploadChunk.findUniqueOrThrow({
          where: { importId_position: { importId, position } },
        });
        const chunk = await inflate(unseal(keys.uploads, data));
        position += chunk.length;
        yield chunk;
      }
    },
  };
}

/** Deletes an import's file, and also its outline, which contains cells from the file. */
export async function deleteImportFile(tx: Tx, importId: string): Promise<void> {
  await tx.uploadChunk.deleteMany({ where: { importId } });
  await tx.orderImport.update({ where: { id: importId }, data: { outline: null } });
}
