import type { Metadata } from "next";
import { Restricted } from "@/components/states";
import { AuditLog } from "./audit-log";

export const metadata: Metadata = { title: "Audit log" };

export default function Page() {
  return (
    <Restricted to="audit:read">
      <AuditLog />
    </Restricted>
  );
}
