import { PageTitle } from "@/components/page-title";
import { Home } from "./home";

export default function Page() {
  return (
    <>
      <PageTitle>Home</PageTitle>
      <Home />
    </>
  );
}
