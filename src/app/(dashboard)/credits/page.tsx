import { PageTitle } from "@/components/page-title";
import { Register } from "./register";

export default function Page() {
  return (
    <>
      <PageTitle>Credits and refunds</PageTitle>
      <Register />
    </>
  );
}
