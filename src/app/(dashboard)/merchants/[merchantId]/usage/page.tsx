import { UsageScreen } from "./usage-screen";

export default function Page() {
  return <UsageScreen />;
}
