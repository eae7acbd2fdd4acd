"use client";

import { Button } from "@/components/button";
import { Labelled, PausingInput } from "@/components/controls";
import { Card } from "@/components/layout";
import { Amount, Figures } from "@/components/values";
import { subtract } from "@/domain/money";
import type { PreviewView } from "@/server/books/invoices";
import type { PreviewRequestState } from "./preview-request";

export function WhatIfCard({
  preview: { terms, totals, agreed },
  state: { typed, errors, change },
}: {
  preview: PreviewView;
  state: PreviewRequestState;
}) {
  const difference = totals && agreed?.totals && subtract(totals.total, agreed.totals.total);
  return (
    <Card
      title="What if"
      description="Try other terms. Nothing is saved."
      actions={
        (typed.rate || typed.first) && (
          <Button tone="quiet" onClick={() => change({ rate: "", first: "" })}>
            Reset
          </Button>
        )
      }
    >
      <div className="grid grid-cols-2 gap-3">
        <Labelled
          label="Rate (%)"
          hint={`Agreed: ${terms.successFee ? `${terms.successFee.rate}%` : "none"}`}
          error={errors.rate}
        >
          {(control) => (
            <PausingInput
              {...control}
              inputMode="decimal"
              value={typed.rate}
              onPause={(rate) => change({ rate })}
            />
          )}
        </Labelled>
        <Labelled
          label="First orders"
          hint={`Agreed: ${terms.successFee?.firstOrders ?? "none"}`}
          error={errors.first}
        >
          {(control) => (
            <PausingInput
              {...control}
              inputMode="numeric"
              value={typed.first}
              onPause={(first) => change({ first })}
            />
          )}
        </Labelled>
      </div>
      {agreed && (
        <Figures
          figures={{
            "At the agreed terms": <Amount value={agreed.totals?.total} />,
            Difference: (
              <>
                {difference && difference.minor > 0n && "+"}
                <Amount value={difference} />
              </>
            ),
          }}
        />
      )}
    </Card>
  );
}
