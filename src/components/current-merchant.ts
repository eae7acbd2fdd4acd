"use client";

import { createContext, use } from "react";
import type { MerchantView } from "@/server/accounts/merchants";

export const MerchantContext = createContext<MerchantView | null>(null);

/** The merchant whose page this is. */
export function useMerchant(): MerchantView {
  const merchant = use(MerchantContext);
  if (!merchant) throw new Error("useMerchant is for a merchant's pages");
  return merchant;
}
