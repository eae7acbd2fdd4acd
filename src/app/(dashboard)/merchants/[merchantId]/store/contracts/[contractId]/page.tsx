import type { Metadata } from "next";
import { ContractScreen } from "./contract-screen";

export const metadata: Metadata = { title: "Contract" };

export default function Page() {
  return <ContractScreen />;
}
