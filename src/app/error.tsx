"use client";

import { CircleAlert } from "lucide-react";
import { Button } from "@/components/button";
import { PageTitle } from "@/components/page-title";
import { Empty } from "@/components/states";

export default function ErrorPage() {
  return (
    <main className="pt-24">
      <PageTitle>Error</PageTitle>
      <Empty
        icon={CircleAlert}
        title="This page could not be shown"
        action={<Button onClick={() => location.reload()}>Reload</Button>}
      >
        If it happens again, Tallyhouse may be unable to reach its database. Ask an operator to look for the
        cause in the server's log.
      </Empty>
    </main>
  );
}
