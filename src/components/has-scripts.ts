"use client";

import { useSyncExternalStore } from "react";

const never = () => () => {};

/** Whether the page has hydrated. Until then, a click would be lost and a submit would empty the form. */
export const useHasScripts = (): boolean =>
  useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
