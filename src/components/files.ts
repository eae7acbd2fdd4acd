import superjson from "superjson";
import { fileSizeProblem } from "@/domain/file-options";
import type { DOWNLOADS, UPLOADS } from "@/server/api/files";
import { Failure, UNREACHABLE } from "./failure";

type Downloads = typeof DOWNLOADS;
type Uploads = typeof UPLOADS;

const withInput = (path: string, input: unknown): string =>
  `${path}?input=${encodeURIComponent(JSON.stringify(input))}`;

export function downloadUrl<Name extends keyof Downloads>(
  name: Name,
  input: Parameters<Downloads[Name]["run"]>[1],
): string {
  return withInput(`/api/downloads/${name}`, input);
}

export const fileProblem = (file: File): string | null =>
  fileSizeProblem(file.size, /\.xlsx$/i.test(file.name));

/** Uploads a file. It uses XMLHttpRequest, because fetch does not report an upload's progress. */
export function uploadFile<Name extends keyof Uploads>(
  name: Name,
  input: Parameters<Uploads[Name]["run"]>[1],
  file: File,
  onProgress?: (percent: number) => void,
): Promise<Awaited<ReturnType<Uploads[Name]["run"]>>> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", withInput(`/api/uploads/${name}`, input));
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(Math.round((100 * loaded) / total));
    request.onerror = () =>
      reject(
        new Failure(
          `The file could not be sent. If it has changed since you chose it, choose it again. Otherwise: ${UNREACHABLE}`,
        ),
      );
    request.onload = () => {
      const { status, response } = request;
      if (status === 200) resolve(superjson.deserialize(response));
      else
        reject(
          new Failure(
            response?.error?.message ?? `The server answered with status ${status}.`,
            status,
            response?.error?.fields,
          ),
        );
    };
    request.send(file);
  });
}
