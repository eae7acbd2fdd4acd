import type { ReactNode } from "react";
import { DemoBanner, Logo } from "@/components/logo";
import { readConfig } from "@/server/platform/config";

export default function OpenLayout({ children }: { children: ReactNode }) {
  return (
    <>
      {readConfig().mode === "demo" && <DemoBanner />}
      <main className="mx-auto max-w-sm space-y-6 px-4 pt-[14vh]">
        <div className="flex justify-center">
          <Logo />
        </div>
        <div className="space-y-4 rounded-xl border border-line bg-surface p-6 shadow-raised">{children}</div>
      </main>
    </>
  );
}
