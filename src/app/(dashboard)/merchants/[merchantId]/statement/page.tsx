import { StatementScreen } from "./statement-screen";

export default function Page() {
  return <StatementScreen />;
}
