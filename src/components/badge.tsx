import clsx from "clsx";
import type { ReactNode } from "react";

export const TONE_CLASSES = {
  neutral: "bg-sunken text-muted",
  info: "bg-accent-soft text-accent",
  good: "bg-good-soft text-good",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export type Tone = keyof typeof TONE_CLASSES;

export function Badge({
  tone = "neutral",
  title,
  children,
}: {
  tone?: Tone;
  title?: string;
  children: ReactNode;
}) {
  return (
    <span
      title={title}
      className={clsx(
        "inline-block whitespace-nowrap rounded px-1.5 py-0.5 font-medium text-xs",
        TONE_CLASSES[tone],
      )}
    >
      {children}
    </span>
  );
}
