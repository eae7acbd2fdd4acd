import type { Metadata } from "next";
import type { ReactNode } from "react";
import { requireStaff } from "@/server/api/request-context";
import { appRouter } from "@/server/api/root";
import { MerchantFrame } from "./merchant-frame";

/** Support keeps several merchants open at once, so each tab carries the name. */
export async function generateMetadata({
  params,
}: {
  params: Promise<{ merchantId: string }>;
}): Promise<Metadata> {
  const merchant = await appRouter
    .createCaller(await requireStaff())
    .merchants.get(await params)
    .catch(() => null);
  const name = merchant?.name ?? "Merchant";
  return { title: { default: name, template: `%s · ${name.replaceAll("%s", "% s")}` } };
}

export default function MerchantLayout({ children }: { children: ReactNode }) {
  return <MerchantFrame>{children}</MerchantFrame>;
}
