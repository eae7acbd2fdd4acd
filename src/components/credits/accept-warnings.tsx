"use client";

import { Checkbox } from "@/components/controls";
import { useFieldError } from "@/components/form";
import { Warnings } from "@/components/notice";

/** The warnings, with a checkbox to accept them. A warning that appears after it was ticked unticks it. */
export function AcceptWarnings({
  warnings,
  accepted,
  onAccept,
}: {
  warnings: string[];
  accepted: string[];
  onAccept: (warnings: string[]) => void;
}) {
  const error = useFieldError("acceptedWarnings");
  if (warnings.length === 0) return null;
  const isAccepted = warnings.every((warning) => accepted.includes(warning));
  return (
    <div className="space-y-1">
      <Warnings warnings={warnings} />
      <Checkbox
        name="acceptedWarnings"
        label="I have checked that the merchant does not get this money twice"
        checked={isAccepted}
        onChange={() => onAccept(isAccepted ? [] : warnings)}
      />
      {error && !isAccepted && (
        <p role="alert" className="text-bad text-xs">
          Check this first, and then tick the box.
        </p>
      )}
    </div>
  );
}
