import type { Metadata } from "next";
import { NoteScreen } from "./note-screen";

export const metadata: Metadata = { title: "Credit note" };

export default function Page() {
  return <NoteScreen />;
}
