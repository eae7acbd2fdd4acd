import { ContractScreen } from "./contract-screen";

export default function Page() {
  return <ContractScreen />;
}
