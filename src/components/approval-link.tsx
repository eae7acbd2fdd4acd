"use client";

import { formatTime } from "@/domain/time";
import { CopyField } from "./copy-field";
import { Notice } from "./notice";
import { useMe } from "./signed-in";

export function ApprovalLink({ url, expiresAt }: { url: string | null; expiresAt?: Date }) {
  const { isDemo } = useMe();
  if (!url) {
    return (
      <Notice tone="warn">
        Tallyhouse does not have the approval link. Shopify gives the link only once, and that reply was lost
        or did not go to Tallyhouse. To get a new link, make the request again.
      </Notice>
    );
  }
  const hint = (
    <>
      Send this link to the merchant.{expiresAt && ` It lapses on ${formatTime(expiresAt)}.`}{" "}
      {isDemo && (
        <a href={url} target="_blank" rel="noreferrer" className="link">
          Open it as the merchant
        </a>
      )}
    </>
  );
  return <CopyField label="Approval link" value={url} hint={hint} />;
}
