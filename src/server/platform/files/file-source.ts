import { open } from "node:fs/promises";

/** A file that can be read from its start more than once. */
export interface FileSource {
  size: number;
  read(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

const CHUNK_BYTES = 256 * 1024;

export async function openDiskFile(path: string): Promise<FileSource & { close(): Promise<void> }> {
  const handle = await open(path);
  const { size } = await handle.stat();
  return {
    size,
    async *read() {
      for (let position = 0; ; ) {
        const { buffer, bytesRead } = await handle.read(
          Buffer.allocUnsafe(CHUNK_BYTES),
          0,
          CHUNK_BYTES,
          position,
        );
        if (bytesRead === 0) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    },
    close: () => handle.close(),
  };
}

/** Reads at least the first `length` bytes of a stream, or the whole stream if it is shorter. */
export async function readHead(chunks: ReturnType<FileSource["read"]>, length: number): Promise<Buffer> {
  const head: Buffer[] = [];
  let read = 0;
  for await (const chunk of chunks) {
    head.push(chunk);
    read += chunk.length;
    if (read >= length) break;
  }
  return Buffer.concat(head);
}
