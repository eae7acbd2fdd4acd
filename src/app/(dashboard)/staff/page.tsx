import { PageTitle } from "@/components/page-title";
import { StaffScreen } from "./staff-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Staff</PageTitle>
      <StaffScreen />
    </>
  );
}
