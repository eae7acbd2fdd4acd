"use client";

import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useSubscriptions } from "@/app/(dashboard)/merchants/[merchantId]/subscription/use-subscriptions";
import { useApi } from "@/components/api";
import { Loaded, Restricted } from "@/components/states";
import type { Offer } from "@/domain/subscriptions/offer";
import type { OfferReview } from "@/server/channels/offers";
import { OfferForm } from "./offer-form";
import { ReviewStep } from "./review-step";

export function OfferScreen() {
  const plans = useQuery(useApi().plans.list.queryOptions());
  const view = useSubscriptions();
  const [reviewed, setReviewed] = useState<{ offer: Offer; review: OfferReview }>();
  const data = plans.data &&
    view.data && { plans: plans.data.filter(({ archived }) => !archived), view: view.data };
  return (
    <Restricted to="subscriptions:write">
      <Loaded
        query={{
          data,
          error: data ? null : (view.error ?? plans.error),
          isPlaceholderData: false,
          refetch: () => Promise.all([plans.refetch(), view.refetch()]),
        }}
        lines={8}
      >
        {(loaded) => (
          <>
            {/* The form is hidden, not unmounted, so that going back keeps what was typed. */}
            <div hidden={Boolean(reviewed)} className="max-w-3xl">
              <OfferForm {...loaded} onReviewed={setReviewed} />
            </div>
            {reviewed && <ReviewStep {...reviewed} onBack={() => setReviewed(undefined)} />}
          </>
        )}
      </Loaded>
    </Restricted>
  );
}
