import type { Metadata } from "next";
import { Register } from "./register";

export const metadata: Metadata = { title: "Credits and refunds" };

export default function Page() {
  return <Register />;
}
