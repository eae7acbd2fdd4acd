import { PageTitle } from "@/components/page-title";
import { CatalogScreen } from "./catalog-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Add-ons</PageTitle>
      <CatalogScreen />
    </>
  );
}
