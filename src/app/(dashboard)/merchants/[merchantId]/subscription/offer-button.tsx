"use client";

import { useSelectedLayoutSegment } from "next/navigation";
import { ButtonLink } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { useWriteBlock } from "./use-subscriptions";

export function OfferButton() {
  const { id, agreement } = useMerchant();
  const unavailable = useWriteBlock();
  if (useSelectedLayoutSegment() === "offer") return null;
  return (
    <ButtonLink tone="primary" href={`/merchants/${id}/offer`} unavailable={unavailable}>
      {agreement?.subscriptionId ? "Change plan" : "Offer a plan"}
    </ButtonLink>
  );
}
