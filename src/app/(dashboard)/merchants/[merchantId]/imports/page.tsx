import { ImportList } from "./import-list";

export default function Page() {
  return <ImportList />;
}
