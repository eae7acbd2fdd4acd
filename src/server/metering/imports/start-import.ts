import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import { type OrderFileOptions, orderFileOptionsSchema } from "@/domain/file-options";
import { loadMerchant, merchantIdInput } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import { importIdInput } from "./advance-import";
import { queueDryRun } from "./check-import";
import { storeImportFile } from "./stored-file";

export const newImport = merchantIdInput.extend({
  fileName: requiredText(255),
  /** When the file was last saved. If two files disagree about an order, this time decides which is newer. */
  fileSavedAt: z.iso.datetime().optional(),
  options: orderFileOptionsSchema.default({}),
});

export const importOptionsChange = importIdInput.extend({ options: orderFileOptionsSchema });

/** Stores an uploaded file and queues its dry run. No order changes until someone confirms the import. */
export async function startImport(
  ctx: Context,
  input: z.infer<typeof newImport>,
  body: AsyncIterable<Uint8Array>,
): Promise<{ importId: string }> {
  const { merchantId, fileName, options } = input;
  await loadMerchant(ctx.db, merchantId);
  const now = ctx.clock.now();
  // A wrong clock on the uploader's machine must not make a file newer than every later one.
  const fileSavedAt = new Date(Math.min(now.getTime(), Date.parse(input.fileSavedAt ?? now.toISOString())));
  const { id: importId } = await ctx.db.orderImport.create({
    data: {
      merchantId,
      fileName,
      fileSavedAt,
      options,
      status: "uploading",
      fileBytes: 0,
      uploadedBy: ctx.actor.name,
      createdAt: now,
    },
  });
  try {
    const fileBytes = await storeImportFile(ctx, importId, body);
    if (fileBytes === 0) throw new Refusal("invalid", "The file is empty.");
    await ctx.db.$transaction((tx) => queueDryRun(tx, ctx, importId, { fileBytes }));
  } catch (error) {
    await ctx.db.orderImport.deleteMany({ where: { id: importId, status: "uploading" } });
    throw error;
  }
  return { importId };
}

/** Replaces an import's options, such as its column mapping, and queues a new dry run. */
export async function changeImportOptions(
  ctx: Context,
  { importId, options }: { importId: string; options: OrderFileOptions },
): Promise<void> {
  if (await ctx.db.orderImport.count({ where: { id: importId, status: "uploading" } })) {
    throw new Refusal("conflict", "The file is still being uploaded.");
  }
  await ctx.db.$transaction((tx) => queueDryRun(tx, ctx, importId, { options }));
}
