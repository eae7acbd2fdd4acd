import { ImportScreen } from "./import-screen";

export default function Page() {
  return <ImportScreen />;
}
