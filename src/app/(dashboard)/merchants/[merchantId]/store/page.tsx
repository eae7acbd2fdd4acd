import type { Metadata } from "next";
import { ContractList } from "./contract-list";

export const metadata: Metadata = { title: "Store billing" };

export default function Page() {
  return <ContractList />;
}
