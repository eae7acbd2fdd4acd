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
        There is no link to show. Shopify gives it only once, and its reply was lost or went elsewhere. Make a
        new request for a new link.
      </Notice>
    );
  }
  const hint = (
    <>
      Send it to the merchant.{expiresAt && ` It lapses on ${formatTime(expiresAt)}.`}{" "}
      {isDemo && (
        <a href={url} target="_blank" rel="noreferrer" className="link">
          Open it as the merchant
        </a>
      )}
    </>
  );
  return <CopyField label="Approval link" value={url} hint={hint} />;
}
