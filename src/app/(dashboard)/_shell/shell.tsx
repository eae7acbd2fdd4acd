"use client";

import { Command, Menu, Search } from "lucide-react";
import { usePathname } from "next/navigation";
import { Dialog } from "radix-ui";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "@/components/button";
import { useHasScripts } from "@/components/has-scripts";
import { InOnePiece } from "@/components/in-one-piece";
import { Link } from "@/components/link";
import { Logo } from "@/components/logo";
import { AccountMenu } from "./account-menu";
import { CommandPalette } from "./command-palette";
import { usePageGroups } from "./pages";

function Sidebar({ onSearch, onLeave }: { onSearch: () => void; onLeave?: () => void }) {
  const path = usePathname();
  return (
    <div className="flex h-full flex-col gap-3 p-3">
      <Link href="/" onClick={onLeave} className="px-2 py-1.5">
        <Logo />
      </Link>
      <button
        type="button"
        disabled={!useHasScripts()}
        onClick={onSearch}
        aria-keyshortcuts="Meta+K Control+K"
        className="flex h-8 cursor-pointer items-center gap-2 rounded-md border border-line bg-canvas px-2 text-muted hover:text-ink"
      >
        <Search aria-hidden className="size-4" />
        Search
        <kbd aria-hidden className="ml-auto flex items-center gap-0.5 font-sans text-xs">
          <Command className="size-3" />K
        </kbd>
      </button>
      <nav aria-label="Main" className="-m-1 flex-1 space-y-3 overflow-y-auto p-1">
        {usePageGroups().map(({ heading, pages }) => (
          <div key={heading}>
            {heading && <p className="px-2 pb-0.5 text-muted text-xs">{heading}</p>}
            {pages.map(({ href, label, icon: Icon }) => (
              <Link
                key={href}
                href={href}
                onClick={onLeave}
                aria-current={(href === "/" ? path === href : path.startsWith(href)) ? "page" : undefined}
                className="flex h-7.5 items-center gap-2.5 rounded-md px-2 font-medium text-muted hover:bg-sunken hover:text-ink aria-[current]:bg-accent-soft aria-[current]:text-accent"
              >
                <Icon aria-hidden className="size-4" />
                {label}
              </Link>
            ))}
          </div>
        ))}
      </nav>
      <AccountMenu />
    </div>
  );
}

export function Shell({ banner, children }: { banner: ReactNode; children: ReactNode }) {
  const [open, setOpen] = useState<"search" | "menu" | null>(null);
  const search = () => setOpen("search");
  const close = () => setOpen(null);
  // A merchant's tabs count as one page, so that the heading stays and the chosen tab keeps the focus.
  const page = usePathname().split("/", 3).join("/");

  useEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      if (event.key !== "k" || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      setOpen((current) => (current === "search" ? null : "search"));
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);

  return (
    <div className="lg:pl-56">
      <a href="#main" className="fixed -top-20 left-2 z-50 rounded-md bg-surface p-2 focus:top-2">
        Skip to the content
      </a>
      <div className="fixed inset-y-0 left-0 w-56 border-line border-r bg-surface max-lg:hidden">
        <Sidebar onSearch={search} />
      </div>
      {banner}
      <div className="flex items-center justify-between border-line border-b bg-surface p-2 lg:hidden">
        <Button tone="quiet" icon={Menu} aria-label="Menu" onClick={() => setOpen("menu")} />
        <Logo />
        <Button tone="quiet" icon={Search} aria-label="Search" onClick={search} />
      </div>
      <main id="main" className="mx-auto max-w-7xl p-4 pb-16 lg:px-8 lg:pt-6">
        <InOnePiece key={page}>{children}</InOnePiece>
      </main>

      <Dialog.Root open={open === "menu"} onOpenChange={close}>
        <Dialog.Portal>
          <Dialog.Overlay className="fixed inset-0 z-30 bg-black/45" />
          <Dialog.Content
            aria-describedby={undefined}
            className="fixed inset-y-0 left-0 z-30 w-64 bg-surface shadow-overlay"
          >
            <Dialog.Title className="sr-only">Menu</Dialog.Title>
            <Sidebar onSearch={search} onLeave={close} />
          </Dialog.Content>
        </Dialog.Portal>
      </Dialog.Root>
      {open === "search" && <CommandPalette onClose={close} />}
    </div>
  );
}
