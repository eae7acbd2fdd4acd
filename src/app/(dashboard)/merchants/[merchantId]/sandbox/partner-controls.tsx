"use client";

import { useState } from "react";
import { useSubscriptions } from "@/app/(dashboard)/merchants/[merchantId]/subscription/use-subscriptions";
import { Button } from "@/components/button";
import { Checkbox, Labelled, Select } from "@/components/controls";
import { Card } from "@/components/layout";
import type { Action } from "@/sandbox/merchant";
import type { SandboxShop } from "@/server/office/sandbox";

const DRIFT_LABELS: Record<Extract<Action, { action: "drift" }>["kind"], string> = {
  foreign_usage: "A usage charge that we did not post",
  lose_usage: "Our last usage charge vanishes",
  alter_usage: "Our last usage charge grows by 1",
  repeat_sale: "The last sale comes twice",
  alter_sale: "The last unpaid charge is paid with 1 more",
  revive_subscription: "A cancelled subscription is active again",
  foreign_credit: "A credit that we did not give",
};

export function PartnerControls({ shop, play }: { shop: SandboxShop; play: (action: Action) => void }) {
  const [drift, setDrift] = useState<keyof typeof DRIFT_LABELS>("foreign_usage");
  const { data } = useSubscriptions();
  const plan = shop.planToPick;
  return (
    <>
      <Card
        title="Play Shopify"
        description="If you do nothing, a shop pays a charge after 14 days, and a credit is applied after one day."
      >
        <div className="flex flex-wrap gap-2">
          <Button onClick={() => play({ action: "pay_bill" })}>Settle the bill now</Button>
          <Button onClick={() => play({ action: "fail_credit" })}>Fail the pending credit</Button>
        </div>
        <div className="flex items-end gap-2">
          <Labelled label="Drift, for a reconciliation to find">
            {(control) => (
              <Select
                {...control}
                options={DRIFT_LABELS}
                value={drift}
                onChange={({ target }) => setDrift(target.value as typeof drift)}
              />
            )}
          </Labelled>
          <Button onClick={() => play({ action: "drift", kind: drift })}>Plant it</Button>
        </div>
        <p className="flex flex-wrap gap-x-4">
          <a href={shop.partnerUrl} target="_blank" rel="noreferrer" className="link py-1">
            Open the store in the Partner Dashboard
          </a>
          <a href={shop.payoutsUrl} className="link py-1">
            Download the payouts export
          </a>
        </p>
      </Card>
      <Card
        title="Play App Pricing"
        description="App Pricing sends no webhooks. To see a change here, switch the merchant to App Pricing and sync."
      >
        <div className="flex flex-wrap gap-2">
          <Button onClick={() => play({ action: "pick_plan", plan, migrates: !data?.continuing?.contract })}>
            Move to {plan.name}
          </Button>
          <Button onClick={() => play({ action: "cancel_plan" })}>Cancel in the shop's admin</Button>
        </div>
        <Checkbox
          label="Answer 202 to events, and bill none"
          checked={shop.dropsAppEvents}
          onChange={({ target }) => play({ action: "set", dropsAppEvents: target.checked })}
        />
      </Card>
    </>
  );
}
