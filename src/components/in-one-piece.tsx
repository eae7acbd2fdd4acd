"use client";

import { type QueryFilters, useIsFetching, useQueryClient } from "@tanstack/react-query";
import clsx from "clsx";
import { type ReactNode, useEffect, useState } from "react";
import { Skeleton } from "./states";

const FIRST_READS: QueryFilters = { predicate: ({ state }) => state.data === undefined };
/** How long the page waits for a slow card before it shows the others. */
const PATIENCE_MS = 1500;

/**
 * Hides a page until its cards have loaded their data. A card that appeared later would move
 * the others, and a click would be lost or land on another button. A new `key` starts the wait again.
 */
export function InOnePiece({ children }: { children: ReactNode }) {
  const [isShown, setIsShown] = useState(false);
  const queries = useQueryClient();
  const reads = useIsFetching(FIRST_READS);
  useEffect(() => {
    if (reads > 0) return;
    // Check again after a tick: a card gets its data just after the count drops, and may then start more queries.
    const timer = setTimeout(() => queries.isFetching(FIRST_READS) === 0 && setIsShown(true));
    return () => clearTimeout(timer);
  }, [reads, queries]);
  useEffect(() => {
    const timer = setTimeout(() => setIsShown(true), PATIENCE_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    <div className="relative">
      {!isShown && (
        <div className="absolute inset-x-0 starting:opacity-0 transition-opacity delay-200">
          <Skeleton lines={8} />
        </div>
      )}
      <div className={clsx("space-y-5", !isShown && "invisible")}>{children}</div>
    </div>
  );
}
