import { SandboxScreen } from "./sandbox-screen";

export default function Page() {
  return <SandboxScreen />;
}
