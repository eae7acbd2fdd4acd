import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import type { NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Admin } from "@/shopify/admin/client";
import type { BillingEvent } from "@/shopify/app-events";
import type { MutationResult } from "@/shopify/graphql";
import type { Partner } from "@/shopify/partner/client";

/**
 * The clients for Shopify's APIs. Each client is set up only when it is used, and the setup can fail then.
 */
export interface ShopifyClients {
  admin: Admin;
  partner(): Partner;
  sendEvent(event: BillingEvent): Promise<MutationResult>;
}

/** Defines one kind of write to Shopify: how to send it, and what to record for each outcome. */
export interface OperationKind<Input = never> {
  /** The kind's name, which is also the `kind` of its audit log entries. */
  name: NewAuditEntry["kind"];
  input: z.ZodType<Input>;
  /** Set if the write is idempotent at Shopify, so that it is safe to send again. */
  repeatable?: true;
  /**
   * Set if the merchant can make the same change in their admin, so that a failed operation can be marked as
   * done.
   */
  canBeDoneByHand?: true;
  /** Set to leave successes out of the audit log. Failures and unknown outcomes are still recorded. */
  quiet?: true;
  /**
   * Set if staff retry or cancel a failure on the subject's own page. The Operations page then does not list
   * the failure as needing a person.
   */
  failsOnItsOwnPage?: true;
  /**
   * Set if the write collects part of an invoice without the merchant's approval. A merchant has at most one
   * such operation under way.
   */
  usesHeadroom?: true;
  /** Makes the call to Shopify. `mayHaveActed` is true if an earlier attempt got no reply. */
  send(clients: ShopifyClients, input: Input, mayHaveActed: boolean): Promise<MutationResult>;
  /**
   * Reads Shopify for an outcome that a sync of the shop would not show. A kind without this hook is checked
   * by a sync.
   */
  look?(ctx: Context, merchantId: string, subjectId: string): Promise<void>;
  /** Runs when the operation's outcome becomes unknown. */
  lost?(tx: Tx, subjectId: string): Promise<unknown>;
  /** Runs when Shopify replies that the write succeeded, even if a sync has already found that out. */
  succeeded?(tx: Tx, subjectId: string, made: MutationResult): Promise<unknown>;
  /** Runs when a person confirms that they have seen the write at Shopify. */
  confirmed?(tx: Tx, subjectId: string): Promise<unknown>;
  /** Runs when it is settled that the write did not happen and will not be sent again. */
  abandoned?(tx: Tx, subjectId: string): Promise<unknown>;
  /**
   * Returns a truthy value if the data last read from Shopify shows that the write happened. A falsy value
   * does not prove that the write did not happen.
   */
  happened?(tx: Tx, subjectId: string, input: Input): Promise<unknown>;
}

export const defineOperation = <Input>(kind: OperationKind<Input>): OperationKind<Input> => kind;

/**
 * A `confirmed` hook that refuses, for an idempotent charge whose result can be traced only from Shopify's
 * reply. Staff must send such a charge again instead of confirming it by hand.
 */
export const refuseManualConfirmation = (): Promise<never> =>
  Promise.reject(
    new Refusal(
      "conflict",
      "This charge cannot be confirmed by hand. Check it again instead: that gets its outcome from Shopify, and cannot charge twice.",
    ),
  );
