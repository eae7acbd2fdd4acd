import { PageTitle } from "@/components/page-title";
import { NoteScreen } from "./note-screen";

export default function Page() {
  return (
    <>
      <PageTitle>Credit note</PageTitle>
      <NoteScreen />
    </>
  );
}
