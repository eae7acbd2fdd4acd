"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { useEffect, useState } from "react";
import { useApi } from "@/components/api";
import type { Button } from "@/components/button";
import type { Closable } from "@/components/dialog";
import { Dialog, DialogButton, FormDialog, ResultDialog } from "@/components/dialog";
import { Failure } from "@/components/failure";
import { FieldRow, SelectField, TextArea, TextField, useSchemaForm } from "@/components/form";
import { Link } from "@/components/link";
import { newKey } from "@/components/new-key";
import { Consequences, Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import {
  creditRequestProblem,
  doubleCreditWarnings,
  findRequestedCharge,
  recommendCreditMethod,
  refundCaveats,
  whyMethodUnavailable,
  whyOverLimit,
  whyRefundNeedsShopifySupport,
} from "@/domain/credits/check-request";
import type { CreditableAmounts, CreditableCharge } from "@/domain/credits/creditable-amounts";
import { ceilingOf } from "@/domain/credits/creditable-amounts";
import type { CreditForm, CreditNoteMethod, CreditSource } from "@/domain/credits/request";
import { CREDIT_CATEGORIES, CREDIT_NOTE_METHODS, creditFormSchema } from "@/domain/credits/request";
import type { Money } from "@/domain/money";
import { formatMoney, parseMoney, toDecimal } from "@/domain/money";
import { formatDay } from "@/domain/time";
import { AcceptWarnings } from "./accept-warnings";
import { AmountHelpers, ChargeFigures } from "./amount-helpers";
import { noteHref, noteTitle } from "./note-columns";
import { NoteReply, NoteStanding, useNote } from "./note-standing";

interface Start {
  merchantId: string;
  source?: CreditSource;
  chargeId?: string;
}

const KEY_FIELDS = ["method", "chargeId", "amount", "currency", "days", "share"] as const;

function describeOption({ name, amount, paidAt, createdAt, period }: CreditableCharge): string {
  return `${formatMoney(amount)} · ${name}${period ? "" : `, ${formatDay(createdAt)}`}${paidAt ? "" : " (not paid yet)"}`;
}

/** The form's starting values. For a line or orders, the amount is all that is left. For a charge, it is blank. */
function valuesFor(creditable: CreditableAmounts, charge: CreditableCharge | undefined) {
  const ceiling = ceilingOf(creditable, charge);
  const amount = creditable.part && ceiling && ceiling.minor > 0n ? ceiling : null;
  return {
    chargeId: charge?.id ?? "",
    currency: charge?.amount.currency ?? creditable.currencies[0] ?? "",
    amount: amount ? toDecimal(amount) : "",
    method: recommendCreditMethod(creditable, charge, amount)?.method ?? "credit",
    days: null,
    share: "",
  };
}

function consequencesOf(
  creditable: CreditableAmounts,
  charge: CreditableCharge | undefined,
  method: CreditNoteMethod,
  amount: Money,
): string[] {
  const overLimit = whyOverLimit(creditable, amount);
  const viaSupport = charge && whyRefundNeedsShopifySupport(creditable, charge);
  const given = formatMoney(amount);
  const direct =
    creditable.direct === "balance"
      ? `Tallyhouse moves no money. It takes ${given} off the merchant's balance, and you must send them the money.`
      : `${given} goes to the merchant's balance, and comes off their open invoices or the next one. A credit cannot be taken back.`;
  const effect = creditable.direct
    ? [direct]
    : method === "credit"
      ? [
          `Shopify ${overLimit ? "then " : ""}credits the merchant ${given}, out of our payout. A credit cannot be taken back.`,
        ]
      : [
          viaSupport
            ? `${viaSupport} Only Shopify Support can refund it, so you must ask them to refund ${given}.`
            : `Shopify has no API for refunds, so you must ${overLimit ? "then " : ""}enter ${given} in the Partner Dashboard.`,
          "The refund stays open until a Partner transaction confirms it.",
          ...(charge ? refundCaveats(creditable, charge) : []),
        ];
  return [...(overLimit ? [`${overLimit} Another person must approve it first.`] : []), ...effect];
}

function RequestForm({
  creditable,
  start,
  onDone,
  onClose,
}: Closable & { creditable: CreditableAmounts; start: Start; onDone: (id: string) => void }) {
  const { merchantId, source, chargeId } = start;
  const first = chargeId
    ? findRequestedCharge(creditable, { chargeId })
    : creditable.needsCharge
      ? (creditable.charges.find(({ left }) => left.minor > 0n) ?? creditable.charges[0])
      : undefined;
  const form = useSchemaForm(creditFormSchema, {
    ...valuesFor(creditable, first),
    ticketUrl: "",
    category: source?.kind === "balance" ? "balance" : undefined,
  });
  const request = useMutation(useApi().credits.request.mutationOptions());
  const [key] = useState(newKey);
  const [accepted, setAccepted] = useState<string[]>([]);
  const [method, chosenId = "", typed, currency, days = null, share] = form.watch(KEY_FIELDS);
  const asked = {
    method,
    chargeId: chosenId,
    amount: typed.trim(),
    currency: currency.trim().toUpperCase(),
    days,
    share,
  };
  const charge = findRequestedCharge(creditable, asked);
  const amount =
    creditFormSchema.shape.amount.safeParse(typed).success && !creditRequestProblem(creditable, asked)
      ? parseMoney(asked.amount, asked.currency)
      : null;
  const advice = recommendCreditMethod(creditable, charge, amount);
  const submit = async (values: CreditForm) => {
    const problem = creditRequestProblem(creditable, values);
    if (problem) throw new Failure(problem.message, 400, { [problem.field]: problem.message });
    onDone(
      (await request.mutateAsync({ ...values, merchantId, source, key, acceptedWarnings: accepted })).id,
    );
  };
  const chooseCharge = (id: string) =>
    form.reset({
      ...form.getValues(),
      ...valuesFor(creditable, findRequestedCharge(creditable, { chargeId: id })),
    });
  const needsApproval = amount && whyOverLimit(creditable, amount);
  return (
    <FormDialog
      wide
      staysOpen
      title="Credit or refund"
      description={
        creditable.part &&
        `${creditable.part.title}: ${formatMoney(creditable.part.left)} is left to give back.`
      }
      submit={
        needsApproval ? "Ask for approval" : method === "credit" ? "Issue the credit" : "Start the refund"
      }
      form={form}
      onSubmit={submit}
      onClose={onClose}
    >
      {!creditable.direct && (
        <SelectField
          name="chargeId"
          label="Charge"
          blank={
            creditable.needsCharge
              ? creditable.charges.length > 0
                ? undefined
                : "Shopify has not charged for this yet"
              : creditable.part
                ? "None"
                : "None: a goodwill credit"
          }
          options={creditable.charges.map((each): [string, string] => [each.id, describeOption(each)])}
          onChange={chooseCharge}
        />
      )}
      {charge && <ChargeFigures charge={charge} />}
      <div className="grid gap-3 sm:grid-cols-[1fr_6rem_1fr]">
        <TextField name="amount" label="Amount" inputMode="decimal" autoFocus />
        <TextField name="currency" label="Currency" maxLength={3} />
        <SelectField name="method" label="Give it back as" options={CREDIT_NOTE_METHODS} />
      </div>
      {charge && <AmountHelpers creditable={creditable} charge={charge} />}
      <Notice tone={advice ? "info" : "warn"}>
        {advice ? (
          <>
            <strong className="font-medium">A {advice.method} is recommended.</strong> {advice.why}
          </>
        ) : (
          `${whyMethodUnavailable(creditable, charge, "credit")} ${whyMethodUnavailable(creditable, charge, "refund")}`
        )}
      </Notice>
      <FieldRow>
        <SelectField name="category" label="Reason" blank="Choose one" options={CREDIT_CATEGORIES} />
        <TextField name="ticketUrl" label="Ticket link (optional)" type="url" />
      </FieldRow>
      <TextArea name="note" label="Note" hint="Only staff see this. Do not include shoppers' details." />
      <AcceptWarnings
        warnings={doubleCreditWarnings(creditable, asked)}
        accepted={accepted}
        onAccept={setAccepted}
      />
      {amount && <Consequences sentences={consequencesOf(creditable, charge, method, amount)} />}
    </FormDialog>
  );
}

function Result({ id, onClose }: Closable & { id: string }) {
  const query = useNote(id);
  return (
    <ResultDialog wide title={query.data ? noteTitle(query.data) : "Credit or refund"} onClose={onClose}>
      <Loaded query={query}>
        {(note) => (
          <div className="space-y-4">
            <NoteStanding note={note} />
            <NoteReply note={note} />
            <Link href={noteHref(note)} className="link block w-fit">
              Open its page
            </Link>
          </div>
        )}
      </Loaded>
    </ResultDialog>
  );
}

export function CreditDialog({ onClose, ...given }: Closable & Start) {
  // Keep the props as they were when the dialog opened.
  const [start] = useState(given);
  const { merchantId, source = { kind: "merchant" }, chargeId } = start;
  const api = useApi();
  const [doneId, setDoneId] = useState<string>();
  const creditable = useQuery(
    api.credits.claim.queryOptions({ merchantId, source, chargeId }, { gcTime: 0, enabled: !doneId }),
  );
  const { mutate: check } = useMutation(api.credits.check.mutationOptions());
  useEffect(() => check({ merchantId }), [check, merchantId]);
  if (doneId) return <Result id={doneId} onClose={onClose} />;
  if (creditable.data)
    return <RequestForm creditable={creditable.data} start={start} onDone={setDoneId} onClose={onClose} />;
  return (
    <Dialog wide title="Credit or refund" onClose={onClose}>
      <Loaded query={creditable} lines={8}>
        {() => null}
      </Loaded>
    </Dialog>
  );
}

export function CreditButton({
  start,
  unavailable,
  children = "Credit or refund",
  ...button
}: ComponentProps<typeof Button> & { start: Start }) {
  return (
    <DialogButton
      {...button}
      unavailable={useDenial("credits:request") ?? unavailable}
      dialog={(props) => <CreditDialog {...props} {...start} />}
    >
      {children}
    </DialogButton>
  );
}
