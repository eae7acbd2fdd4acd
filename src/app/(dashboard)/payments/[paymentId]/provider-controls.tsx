"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { Labelled, Select } from "@/components/controls";
import { FieldRow } from "@/components/form";
import { Card } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { money, toDecimal } from "@/domain/money";
import type { ProviderAction } from "@/sandbox/provider";
import type { PaymentView } from "@/server/books/payments";

export function ProviderControls({
  payment: { reference, expected, received, currency },
}: {
  payment: PaymentView;
}) {
  const { mutate } = useMutation(useApi().sandbox.provider.mutationOptions(TOAST_FAILURE));
  const unavailable = useDenial("sandbox:play");
  const [typed, setTyped] = useState<string>();
  const [deliveries, setDeliveries] = useState("1");
  const amount = typed ?? toDecimal(money(received < expected ? expected - received : expected, currency));
  const send = (type: ProviderAction["type"]) =>
    mutate({
      reference,
      type,
      deliveries: Number(deliveries),
      ...(type === "received" && { amount, currency }),
    });
  return (
    <Card title="Play the provider" description="In the demo only.">
      <FieldRow>
        <Labelled label="Money to send">
          {(control) => (
            <input
              {...control}
              inputMode="decimal"
              value={amount}
              onChange={({ target }) => setTyped(target.value)}
            />
          )}
        </Labelled>
        <Labelled label="Its webhook">
          {(control) => (
            <Select
              {...control}
              options={[
                ["1", "Arrives"],
                ["3", "Comes thrice"],
                ["0", "Is lost"],
              ]}
              value={deliveries}
              onChange={({ target }) => setDeliveries(target.value)}
            />
          )}
        </Labelled>
      </FieldRow>
      <div className="flex flex-wrap gap-2">
        {Object.entries({ pending: "Begin", received: "Pay", failed: "Fail", expired: "Expire" }).map(
          ([type, label]) => (
            <Button key={type} unavailable={unavailable} onClick={() => send(type as ProviderAction["type"])}>
              {label}
            </Button>
          ),
        )}
      </div>
    </Card>
  );
}
