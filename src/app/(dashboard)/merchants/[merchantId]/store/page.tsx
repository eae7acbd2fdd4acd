import { ContractList } from "./contract-list";

export default function Page() {
  return <ContractList />;
}
