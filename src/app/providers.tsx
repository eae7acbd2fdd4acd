"use client";

import { ThemeProvider } from "next-themes";
import { NuqsAdapter } from "nuqs/adapters/next/app";
import { Tooltip } from "radix-ui";
import type { CSSProperties, ReactNode } from "react";
import { Toaster } from "sonner";
import { ApiProvider } from "@/components/api";

const TOAST_COLORS = {
  "--normal-bg": "var(--ink)",
  "--normal-text": "var(--surface)",
  "--normal-border": "var(--ink)",
  fontFamily: "inherit",
};

export function Providers({ nonce, children }: { nonce?: string; children: ReactNode }) {
  return (
    <ThemeProvider attribute="class" nonce={nonce} disableTransitionOnChange>
      <NuqsAdapter>
        <ApiProvider>
          <Tooltip.Provider delayDuration={150}>{children}</Tooltip.Provider>
        </ApiProvider>
      </NuqsAdapter>
      <Toaster style={TOAST_COLORS as CSSProperties} />
    </ThemeProvider>
  );
}
