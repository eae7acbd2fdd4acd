import { Readable } from "node:stream";
import type { ReadableStream as NodeReadableStream } from "node:stream/web";
import superjson from "superjson";
import { orNotFound, Refusal } from "@/domain/errors";
import { authorize } from "@/server/platform/authorize";
import type { Download, Upload } from "@/server/platform/file-routes";
import { checkSize } from "@/server/platform/files";
import { refuseOtherOrigins } from "@/server/platform/request-guards";
import type { RequestContext } from "@/server/platform/trpc";
import { DOWNLOADS, UPLOADS } from "./files";

const downloads = new Map<string, Download>(Object.entries(DOWNLOADS));
const uploads = new Map<string, Upload>(Object.entries(UPLOADS));

/** Parses the `input` parameter as JSON. Each download and upload validates the result itself. */
function inputOf(request: Request): never {
  try {
    return JSON.parse(new URL(request.url).searchParams.get("input") ?? "{}") as never;
  } catch {
    throw new Refusal("invalid", "The input parameter is not JSON.");
  }
}

export async function serveDownload(ctx: RequestContext, name: string, request: Request): Promise<Response> {
  const { permission, run } = orNotFound(downloads.get(name), "download");
  const file = await run(authorize(ctx, permission), inputOf(request));
  return new Response(Readable.toWeb(Readable.from(file.body)) as ReadableStream, {
    headers: {
      "Content-Type": file.name.endsWith(".pdf") ? "application/pdf" : "text/csv; charset=utf-8",
      "Content-Disposition": `attachment; filename="${file.name.replace(/[^\w.-]/g, "_")}"`,
      "Cache-Control": "no-store",
    },
  });
}

export async function serveUpload(ctx: RequestContext, name: string, request: Request): Promise<Response> {
  const { permission, run } = orNotFound(uploads.get(name), "upload");
  const staffCtx = authorize(ctx, permission);
  refuseOtherOrigins(request, ctx.config.url);
  checkSize(Number(request.headers.get("content-length")), false);
  const body = (request.body as NodeReadableStream<Uint8Array> | null) ?? Readable.from([]);
  return Response.json(superjson.serialize(await run(staffCtx, inputOf(request), body)));
}
