import { Refusal } from "./errors";

const MAX_DEPTH = 64;
export const JSON_TOO_DEEP_MESSAGE = `The JSON is nested more than ${MAX_DEPTH} levels deep.`;

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder().encode(
  '"\\[]{}',
);

/**
 * Whether JSON is nested too deeply to accept. Call this before parsing: the code that reads parsed JSON is
 * recursive, and could overflow the stack.
 */
export function isNestedTooDeep(json: Uint8Array): boolean {
  let depth = 0;
  let isInText = false;
  for (let at = 0; at < json.length && depth <= MAX_DEPTH; at++) {
    const byte = json[at];
    if (byte === QUOTE) isInText = !isInText;
    else if (isInText) at += Number(byte === BACKSLASH);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
  }
  return depth > MAX_DEPTH;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Refusal("invalid", "The body is not JSON.");
  }
}
