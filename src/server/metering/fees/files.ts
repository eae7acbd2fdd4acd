import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { feeRequestSchema } from "@/domain/fee-request";
import { type FileOutline, orderFileOptionsSchema } from "@/domain/file-options";
import { upload } from "@/server/platform/file-routes";
import { withTemporaryFile } from "@/server/platform/files";
import { calculateFileFees, type FileFees, openFeeFile } from "./calculate-file-fees";

/**
 * The calculator's result. The file's outline is returned with a problem too, because a person then needs it
 * to correct the column mapping.
 */
export type FeeCalculatorResult = { outline: FileOutline } & (
  | { fees: FileFees }
  | { problem: string; field: string | undefined }
);

export const feesUpload = upload(
  "billing:read",
  z.object({ request: feeRequestSchema, options: orderFileOptionsSchema }),
  (_ctx, { request, options }, body) =>
    withTemporaryFile(body, async (source): Promise<FeeCalculatorResult> => {
      const file = await openFeeFile(source, options);
      try {
        return { outline: file.outline, fees: await calculateFileFees(file, request, options.currency) };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return { outline: file.outline, problem: error.message, field: error.field };
      }
    }),
);
