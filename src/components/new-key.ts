import { useRef } from "react";
import { failureOf } from "./failure";

const CERTAINLY_NOT_DONE = [400, 422, 503];

/** A UUID to use as a form's idempotency key. It avoids crypto.randomUUID, which needs https. */
export function newKey(): string {
  const digit = () => ((crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) % 16).toString(16);
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, digit);
}

/**
 * Supplies the idempotency key of a form that writes to Shopify. The key is kept while the outcome is unknown, so that
 * a retry cannot act twice. It is replaced after a clear refusal, so that a corrected form can be sent.
 */
export function useKeyed(): <Result>(send: (key: string) => Promise<Result>) => Promise<Result> {
  const key = useRef("");
  return async (send) => {
    key.current ||= newKey();
    try {
      return await send(key.current);
    } catch (error) {
      if (CERTAINLY_NOT_DONE.includes(failureOf(error).status)) key.current = "";
      throw error;
    }
  };
}
