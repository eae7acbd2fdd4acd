"use client";

import { Labelled, Select } from "@/components/controls";
import type { OrderFileOptions } from "@/domain/file-options";

type Referral = OrderFileOptions["referral"];

export const REFERRAL_RULES = {
  all: "Every customer in the file",
  discount_code: "Those who used a referral discount code",
  unstated: "The file does not say: mark nobody as referred",
};

function referralFor(rule: string): Referral {
  if (rule === "discount_code") return { rule, prefix: "" };
  return rule === "all" || rule === "unstated" ? { rule } : undefined;
}

export function ReferralFields({
  value,
  asked,
  onChange,
}: {
  value: Referral;
  asked?: boolean;
  onChange: (referral: Referral) => void;
}) {
  return (
    <>
      <Labelled
        label="Who was referred?"
        hint="The success fee applies only to referred new customers."
        error={asked && !value ? "This file has no Referred column. Choose another answer." : undefined}
      >
        {(control) => (
          <Select
            {...control}
            blank="The file has a Referred column"
            options={REFERRAL_RULES}
            value={value?.rule ?? ""}
            onChange={({ target }) => onChange(referralFor(target.value))}
          />
        )}
      </Labelled>
      {value?.rule === "discount_code" && (
        <Labelled label="The codes start with">
          {(control) => (
            <input
              {...control}
              required
              maxLength={100}
              placeholder="FRIEND"
              value={value.prefix}
              onChange={({ target }) => onChange({ ...value, prefix: target.value })}
            />
          )}
        </Labelled>
      )}
    </>
  );
}

export function referralProblem(referral: Referral): string | undefined {
  return referral?.rule === "discount_code" && referral.prefix.trim() === ""
    ? "Say what the referral codes start with."
    : undefined;
}
