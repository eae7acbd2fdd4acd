import { PageTitle } from "@/components/page-title";
import { Restricted } from "@/components/states";
import { AuditLog } from "./audit-log";

export default function Page() {
  return (
    <>
      <PageTitle>Audit log</PageTitle>
      <Restricted to="audit:read">
        <AuditLog />
      </Restricted>
    </>
  );
}
