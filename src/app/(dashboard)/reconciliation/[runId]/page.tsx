import type { Metadata } from "next";
import { RunScreen } from "./run-screen";

export const metadata: Metadata = { title: "Reconciliation run" };

export default function Page() {
  return <RunScreen />;
}
