import type { ReactNode } from "react";
import { requireStaff } from "@/server/api/request-context";
import { appRouter } from "@/server/api/root";
import { MerchantFrame } from "./merchant-frame";
import { MerchantTitle } from "./merchant-title";

export default async function MerchantLayout({
  params,
  children,
}: {
  params: Promise<{ merchantId: string }>;
  children: ReactNode;
}) {
  // Errors are ignored here because MerchantFrame shows why a merchant cannot be loaded.
  const merchant = await appRouter
    .createCaller(await requireStaff())
    .merchants.get(await params)
    .catch(() => null);
  return (
    <>
      <MerchantTitle nameAtFirst={merchant?.name ?? "Merchant"} />
      <MerchantFrame>{children}</MerchantFrame>
    </>
  );
}
