import { PageTitle } from "@/components/page-title";
import { SettingsScreen } from "./settings-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Settings</PageTitle>
      <SettingsScreen />
    </>
  );
}
