import Image from "next/image";
import type { ReactNode } from "react";

export function Logo() {
  return (
    <span className="flex items-center gap-2 font-semibold text-[15px] tracking-tight">
      <Image src="/icon.svg" alt="" width={24} height={24} />
      Tallyhouse
    </span>
  );
}

export function DemoBanner({ children }: { children?: ReactNode }) {
  return (
    <aside aria-label="Demo" className="bg-warn-soft px-4 py-1.5 text-center text-warn text-xs">
      <strong className="font-semibold">Demo.</strong> All data is made up, and no money moves. {children}
    </aside>
  );
}
