"use client";

import { useState } from "react";
import { Button } from "@/components/button";
import { Checkbox, Labelled, Select } from "@/components/controls";
import { FieldRow } from "@/components/form";
import { Card } from "@/components/layout";
import type { Action } from "@/sandbox/merchant";
import type { SandboxShop } from "@/server/office/sandbox";

const CARD_LABELS = {
  good: "Works",
  declined: "Is declined",
  stolen: "Is reported stolen",
  challenged: "Needs confirming",
  none: "Is removed",
};

export function StoreControls({
  shop: { store },
  play,
}: {
  shop: SandboxShop;
  play: (action: Action) => void;
}) {
  const [shopper, setShopper] = useState(1);
  return (
    <Card
      title="Play a subscriber"
      description="The sandbox accepts any number as a customer id or a variant id."
    >
      <FieldRow>
        <Labelled label="Customer id">
          {(control) => (
            <input
              {...control}
              type="number"
              min={1}
              max={1_000_000}
              defaultValue={shopper}
              onChange={({ target }) =>
                target.validity.valid && target.value && setShopper(target.valueAsNumber)
              }
            />
          )}
        </Labelled>
        <Labelled label="Their card">
          {(control) => (
            <Select
              {...control}
              options={CARD_LABELS}
              value={store.cards[shopper] ?? "good"}
              onChange={({ target }) =>
                play({ action: "card", shopper, card: target.value as keyof typeof CARD_LABELS })
              }
            />
          )}
        </Labelled>
      </FieldRow>
      <div className="flex flex-wrap gap-2">
        <Button onClick={() => play({ action: "authenticate", shopper })}>Confirm the payment</Button>
        <Button onClick={() => play({ action: "skip_cycle", shopper })}>Skip the next cycle</Button>
        <Button onClick={() => play({ action: "pre_order", shopper, price: "100" })}>
          Pre-order for 100
        </Button>
      </div>
      <Checkbox
        label="The store is out of stock"
        checked={store.isOutOfStock}
        onChange={({ target }) => play({ action: "set_store", isOutOfStock: target.checked })}
      />
    </Card>
  );
}
