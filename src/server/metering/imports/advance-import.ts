import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { type ImportStatus, type ImportStep, importStatusAfter } from "@/domain/orders/import-lifecycle";
import type { Tx } from "@/server/platform/db";
import type { OrderImport, Prisma } from "@/server/platform/generated/client";

export const importIdInput = z.object({ importId: z.uuid("This import does not exist.") });

/** Takes one step of the lifecycle under the row's lock, so that of two people or two jobs only one takes it. */
export async function advanceImport(
  tx: Tx,
  id: string,
  step: ImportStep,
  data: Prisma.OrderImportUpdateInput = {},
): Promise<OrderImport> {
  const [row] = await tx.$queryRaw<
    { status: ImportStatus }[]
  >`SELECT status FROM "OrderImport" WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  const current = orNotFound(row, "import").status;
  const status = importStatusAfter(current, step);
  if (!status)
    throw new Refusal("conflict", `This import has moved on, and is now ${current.replace("_", " ")}.`);
  return tx.orderImport.update({
    where: { id },
    data: { status, progress: 0, problem: null, problemField: null, ...data },
  });
}
