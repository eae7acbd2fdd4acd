"use client";

import clsx from "clsx";
import { Download, LoaderCircle, type LucideIcon } from "lucide-react";
import { Tooltip } from "radix-ui";
import { type ComponentProps, type ReactNode, useState } from "react";
import { useHasScripts } from "./has-scripts";
import { Link } from "./link";

const TONES = {
  primary: "border-transparent bg-accent text-on-accent shadow-raised hover:opacity-90",
  plain: "border-line bg-surface text-ink shadow-raised hover:bg-sunken",
  quiet: "border-transparent text-muted hover:bg-sunken hover:text-ink",
  danger: "border-transparent bg-bad text-on-accent shadow-raised hover:opacity-90",
};

interface Look {
  tone?: keyof typeof TONES;
  icon?: LucideIcon;
  /** Why the action cannot be taken. The button stays focusable, and shows this in a tooltip. */
  unavailable?: string;
}

function classesOf(tone: Look["tone"], hasText: boolean): string {
  return clsx(
    "inline-flex h-8 shrink-0 cursor-pointer items-center justify-center gap-1.5 whitespace-nowrap rounded-md border font-medium aria-pressed:border-accent aria-pressed:text-accent aria-disabled:cursor-not-allowed aria-disabled:opacity-50",
    hasText ? "px-3" : "w-8",
    TONES[tone ?? "plain"],
  );
}

export function Button({
  tone,
  icon,
  unavailable,
  busy,
  className,
  onClick,
  children,
  ...props
}: Look & ComponentProps<"button"> & { busy?: boolean }) {
  const [explaining, setExplaining] = useState(false);
  const hasScripts = useHasScripts();
  const Icon = busy ? LoaderCircle : icon;
  const isBlocked = Boolean(unavailable || busy);
  return (
    <Tooltip.Root open={Boolean(unavailable) && explaining} onOpenChange={setExplaining}>
      <Tooltip.Trigger
        type="button"
        disabled={!hasScripts}
        {...props}
        aria-busy={busy || undefined}
        aria-disabled={isBlocked || undefined}
        className={clsx(classesOf(tone, children !== undefined), className)}
        onClick={(event) => {
          if (!isBlocked) return onClick?.(event);
          event.preventDefault();
          // Show the reason on a click too, because a touch screen has no hover.
          setExplaining(true);
        }}
      >
        {Icon && <Icon aria-hidden className={clsx("size-4", busy && "animate-spin")} />}
        {children}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content
          sideOffset={6}
          collisionPadding={8}
          className="z-50 max-w-64 rounded-md bg-ink px-2.5 py-1.5 text-surface text-xs"
        >
          {unavailable}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}

export function ButtonLink({ href, children, ...look }: Look & { href: string; children: ReactNode }) {
  if (look.unavailable) return <Button {...look}>{children}</Button>;
  return (
    <Link href={href} className={classesOf(look.tone, true)}>
      {look.icon && <look.icon aria-hidden className="size-4" />}
      {children}
    </Link>
  );
}

export function DownloadLink({ href, children = "Export" }: { href: string; children?: ReactNode }) {
  return (
    <a href={href} download className={classesOf("plain", true)}>
      <Download aria-hidden className="size-4" />
      {children}
    </a>
  );
}
