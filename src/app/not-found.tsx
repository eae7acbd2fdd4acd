"use client";

import { Compass } from "lucide-react";
import { ButtonLink } from "@/components/button";
import { PageTitle } from "@/components/page-title";
import { Empty } from "@/components/states";

export default function NotFound() {
  return (
    <main className="pt-24">
      <PageTitle>No such page</PageTitle>
      <Empty
        icon={Compass}
        title="There is no such page"
        action={<ButtonLink href="/">Go home</ButtonLink>}
      />
    </main>
  );
}
