import { z } from "zod";
import { withTemporaryFile } from "@/server/files/with-temporary-file";
import { upload } from "@/server/platform/transfers";
import { importInstalls } from "./import-installs";

export const merchantsUpload = upload("settings:manage", z.object({}), (ctx, _input, body) =>
  withTemporaryFile(body, (file) => importInstalls(ctx, file)),
);
