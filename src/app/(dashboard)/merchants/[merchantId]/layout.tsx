import type { ReactNode } from "react";
import { MerchantFrame } from "./merchant-frame";

export default function MerchantLayout({ children }: { children: ReactNode }) {
  return <MerchantFrame>{children}</MerchantFrame>;
}
