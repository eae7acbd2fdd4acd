import { type InboxItem, inboxMerchantFields, MAX_INBOX_ITEMS_PER_KIND } from "@/domain/inbox";
import type { Services } from "@/server/platform/context";

export async function waitingImports({ db }: Services): Promise<InboxItem[]> {
  const imports = await db.orderImport.findMany({
    where: {
      OR: [{ status: { in: ["needs_input", "ready"] } }, { status: "imported", problem: { not: null } }],
    },
    include: { merchant: true },
    orderBy: { createdAt: "asc" },
    take: MAX_INBOX_ITEMS_PER_KIND,
  });
  return imports.map(({ id, merchant, fileName, problem, uploadedBy }) => ({
    kind: problem ? "import_stuck" : "import_ready",
    importId: id,
    ...inboxMerchantFields(merchant),
    detail: problem ?? `${fileName}, uploaded by ${uploadedBy}`,
  }));
}
