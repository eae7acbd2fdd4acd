"use client";

import { useSyncExternalStore } from "react";

const never = () => () => {};

/** False in the server's HTML, where a click would be lost and a submit would empty the form. */
export const useHasScripts = (): boolean =>
  useSyncExternalStore(
    never,
    () => true,
    () => false,
  );
