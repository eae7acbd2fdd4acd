import { z } from "zod";
import { upload } from "@/server/platform/file-routes";
import { withTemporaryFile } from "@/server/platform/files";
import { importInstalls } from "./import-installs";

export const merchantsUpload = upload("settings:manage", z.object({}), (ctx, _input, body) =>
  withTemporaryFile(body, (file) => importInstalls(ctx, file)),
);
