import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { type ImportStatus, type ImportStep, importStatusAfter } from "@/domain/orders/import-lifecycle";
import type { Tx } from "@/server/platform/db";
import type { OrderImport, Prisma } from "@/server/platform/generated/client";

export const importIdInput = z.object({ importId: z.uuid("This import does not exist.") });

/**
 * Moves an import one step through its lifecycle, or refuses if its status does not allow the step. The row
 * is locked first, so if two people or jobs try the same step, only one succeeds.
 */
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
    throw new Refusal(
      "conflict",
      `The status of this import is now ${current.replace("_", " ")}, which does not allow this action. Reload the page.`,
    );
  return tx.orderImport.update({
    where: { id },
    data: { status, progress: 0, problem: null, problemField: null, ...data },
  });
}
