import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import type { NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Admin } from "@/shopify/admin/client";
import type { BillingEvent } from "@/shopify/app-events";
import type { MutationResult } from "@/shopify/graphql";
import type { Partner } from "@/shopify/partner/client";

/** Shopify's APIs. Each is set up only when it is asked for, and may fail then. */
export interface Clients {
  admin: Admin;
  partner(): Partner;
  sendEvent(event: BillingEvent): Promise<MutationResult>;
}

/** One sort of write to Shopify. */
export interface OperationKind<Input = never> {
  /** Also the kind of its ledger entries. */
  name: NewAuditEntry["kind"];
  input: z.ZodType<Input>;
  /** Shopify does it once however often it comes, so it may be sent again. */
  repeatable?: true;
  /** The merchant can do it in their admin, so one that has failed may be done all the same. */
  canBeDoneByHand?: true;
  /** Only its failures are worth a line in the history. */
  quiet?: true;
  /** Staff retry or cancel a failure on the subject's own page, so Operations does not list it as needing a person. */
  failsOnItsOwnPage?: true;
  /** It collects part of an invoice without the merchant's approval. A merchant has at most one such operation under way. */
  usesHeadroom?: true;
  /** `mayHaveActed` if an earlier try got no answer. */
  send(clients: Clients, input: Input, mayHaveActed: boolean): Promise<MutationResult>;
  /** Reads Shopify for an outcome that a sync of the shop would not show. Without it, the shop is synced. */
  look?(ctx: Context, merchantId: string, subjectId: string): Promise<void>;
  /** Its outcome has become unknown. */
  lost?(tx: Tx, subjectId: string): Promise<unknown>;
  succeeded?(tx: Tx, subjectId: string, made: MutationResult): Promise<unknown>;
  /** A person has seen at Shopify that it happened. */
  confirmed?(tx: Tx, subjectId: string): Promise<unknown>;
  /** It did not happen and never will. */
  abandoned?(tx: Tx, subjectId: string): Promise<unknown>;
  /** Whether what we last read from Shopify shows that it happened. "No" proves nothing. */
  happened?(tx: Tx, subjectId: string, input: Input): Promise<unknown>;
}

export const defineOperation = <Input>(kind: OperationKind<Input>): OperationKind<Input> => kind;

/** For a keyed charge whose outcome only Shopify's reply leads to. */
export const refuseToConfirm = (): Promise<never> =>
  Promise.reject(
    new Refusal("conflict", "Check it again instead. That cannot charge twice, and finds what became of it."),
  );
