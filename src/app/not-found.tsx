"use client";

import { Compass } from "lucide-react";
import { ButtonLink } from "@/components/button";
import { Empty } from "@/components/states";

export default function NotFound() {
  return (
    <main className="pt-24">
      <Empty
        icon={Compass}
        title="There is no such page"
        action={<ButtonLink href="/">Go home</ButtonLink>}
      />
    </main>
  );
}
