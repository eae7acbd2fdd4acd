"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Receipt } from "lucide-react";
import { type ReactNode, useState } from "react";
import { toast } from "sonner";
import { useSubscriptions } from "@/app/(dashboard)/merchants/[merchantId]/subscription/use-subscriptions";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { Checkbox, Labelled, Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { FieldRow } from "@/components/form";
import { Card } from "@/components/layout";
import { Empty, Loaded, Restricted } from "@/components/states";
import { type Column, Table } from "@/components/table";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, Time } from "@/components/values";
import { nearestMoney } from "@/domain/rounding";
import { plural } from "@/domain/text";
import type { Action } from "@/sandbox/merchant";
import type { BillLine, Fault, Shop } from "@/sandbox/state";
import type { SandboxShop } from "@/server/office/sandbox";
import { PartnerControls } from "./partner-controls";
import { StoreControls } from "./store-controls";

const CONDITIONS: Record<Shop["condition"], string> = {
  open: "Open",
  unpaid: "Behind on its bill: subscriptions freeze",
  frozen: "Frozen (402)",
  barred: "Barred (403)",
  closed: "Closed (404)",
  locked: "Locked (423)",
  inactive: "Inactive",
};

const WEBHOOK_MODES: Record<Shop["webhookMode"], string> = {
  normal: "Arrive once",
  repeated: "Arrive three times",
  late: "Are held, then arrive in reverse",
  missing: "Never arrive",
};

const FAULTS: Record<Fault["kind"], string> = {
  lost_reply: "Is done, and the reply is lost",
  lost_request: "Is lost on the way",
  no_answer: "Is done, and times out",
  internal_error: "Is done, and answers with an error",
  throttled: "Is throttled",
  unavailable: "Gets a 503",
  access_denied: "Is denied access",
  refused: "Is refused",
};

const TARGETS = {
  appSubscription: "The next subscription change",
  appPurchaseOneTimeCreate: "The next one-time charge",
  appUsageRecordCreate: "The next usage charge",
  appCreditCreate: "The next credit",
  subscriptionBillingAttemptCreate: "The next charge to a subscriber",
  "app event": "The next App Pricing event",
  query: "The next sync",
};

const BILL_COLUMNS: Column<BillLine & { line: number }>[] = [
  { header: "Day", cell: ({ at }) => <Time value={new Date(at)} dayOnly /> },
  { header: "For", cell: ({ description }) => description },
  {
    header: "Amount",
    right: true,
    cell: ({ amount, currency }) => <Amount value={nearestMoney(amount, currency)} />,
  },
];

const Buttons = ({ children }: { children: ReactNode }) => (
  <div className="flex flex-wrap gap-2">{children}</div>
);

function Controls({ shop }: { shop: SandboxShop }) {
  const { id: merchantId, hasStoreBilling } = useMerchant();
  const { mutate } = useMutation(
    useApi().sandbox.play.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: () => toast("Done at the sandbox."),
    }),
  );
  const play = (act: Action) => mutate({ merchantId, act });
  const [fault, setFault] = useState({ on: "appSubscription", kind: "lost_reply" as Fault["kind"] });
  const nothingWaits = shop.awaitsAnswer ? undefined : "Nothing awaits the merchant's answer.";
  const choice = (
    label: string,
    options: Record<string, string>,
    value: string,
    onChoose: (value: string) => void,
    hint?: string,
  ) => (
    <Labelled label={label} hint={hint}>
      {(control) => (
        <Select
          {...control}
          options={options}
          value={value}
          onChange={({ target }) => onChoose(target.value)}
        />
      )}
    </Labelled>
  );

  return (
    <>
      <Card
        title="Play the merchant"
        description={shop.awaitsAnswer ? `${shop.awaitsAnswer} awaits their answer.` : undefined}
      >
        <Buttons>
          <Button tone="primary" unavailable={nothingWaits} onClick={() => play({ action: "approve" })}>
            Approve
          </Button>
          <Button unavailable={nothingWaits} onClick={() => play({ action: "decline" })}>
            Decline
          </Button>
          <Button onClick={() => play({ action: shop.installed ? "uninstall" : "install" })}>
            {shop.installed ? "Uninstall the app" : "Install the app"}
          </Button>
        </Buttons>
        {choice("The shop is", CONDITIONS, shop.condition, (condition) =>
          play({ action: "set", condition: condition as Shop["condition"] }),
        )}
        <Checkbox
          label="A development store"
          checked={shop.isDevelopment}
          onChange={({ target }) => play({ action: "set", isDevelopment: target.checked })}
        />
      </Card>
      <PartnerControls shop={shop} play={play} />
      <Card title="Play a shopper" description="As shopper-1@demo.example.">
        <Buttons>
          <Button onClick={() => play({ action: "order", shopper: 1, subtotal: "100" })}>
            Place an order of 100
          </Button>
          <Button
            onClick={() => play({ action: "order", shopper: 2, subtotal: "100", discountCode: "FRIEND10" })}
          >
            Order as a friend, with FRIEND10{" "}
          </Button>
          <Button onClick={() => play({ action: "order", shopper: 1, subtotal: "100", isUnpaid: true })}>
            Order 100, to pay by transfer
          </Button>
          <Button onClick={() => play({ action: "refund", goods: "25" })}>Get 25 back</Button>
          <Button onClick={() => play({ action: "request_data", shopper: 1 })}>Ask for my data</Button>
          <Button onClick={() => play({ action: "redact_customer", shopper: 1 })}>Ask to be erased</Button>
        </Buttons>
      </Card>
      {hasStoreBilling && <StoreControls shop={shop} play={play} />}
      <Card title="Break things">
        {choice(
          "Webhooks",
          WEBHOOK_MODES,
          shop.webhookMode,
          (mode) => play({ action: "set", webhookMode: mode as Shop["webhookMode"] }),
          `${plural(shop.heldWebhooks, "webhook")} waiting.`,
        )}
        <FieldRow>
          {choice("Call", TARGETS, fault.on, (on) => setFault({ ...fault, on }))}
          {choice("Fault", FAULTS, fault.kind, (kind) => setFault({ ...fault, kind: kind as Fault["kind"] }))}
        </FieldRow>
        <Buttons>
          <Button onClick={() => play({ action: "fault", ...fault })}>Set the fault</Button>
          <Button onClick={() => play({ action: "fault", kind: "unavailable", times: 1000 })}>
            Take Shopify down
          </Button>
          {shop.faults.length > 0 && (
            <Button onClick={() => play({ action: "clear_faults" })}>
              Clear {plural(shop.faults.length, "fault")}
            </Button>
          )}
        </Buttons>
      </Card>
    </>
  );
}

function Sandbox() {
  useSubscriptions();
  const query = useQuery(
    useApi().sandbox.shop.queryOptions({ merchantId: useMerchant().id }, { refetchInterval: 2000 }),
  );
  return (
    <Loaded query={query} lines={8}>
      {(shop) => (
        <div className="grid items-start gap-5 lg:grid-cols-2">
          <div className="min-w-0 space-y-5">
            <Controls shop={shop} />
          </div>
          <div className="min-w-0 space-y-5">
            <Card
              title="The merchant's Shopify bill"
              description="What the sandbox has charged and credited. It works these amounts out independently of Tallyhouse."
              flush
            >
              {shop.bill.length === 0 ? (
                <Empty icon={Receipt} title="Nothing has been charged" />
              ) : (
                <Table
                  label="Shopify bill"
                  columns={BILL_COLUMNS}
                  rows={shop.bill.map((entry, line) => ({ ...entry, line }))}
                  keyOf={({ line }) => line}
                />
              )}
            </Card>
            <Card title="What the theme reads" description="The app metafield tallyhouse.plan">
              <pre className="whitespace-pre-wrap font-mono text-xs">
                {shop.planMetafield ? JSON.stringify(JSON.parse(shop.planMetafield), null, 2) : "Not set"}
              </pre>
            </Card>
          </div>
        </div>
      )}
    </Loaded>
  );
}

export function SandboxScreen() {
  return (
    <Restricted to="sandbox:play">
      <Sandbox />
    </Restricted>
  );
}
