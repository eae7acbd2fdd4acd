import { MINUTE_MS } from "@/domain/time";
import type { Services } from "@/server/platform/context";

// In memory, so that counting costs the gate no write.
const windows = new Map<string, { minute: number; calls: number }>();

/** Counts a call. Returns the seconds to wait if it is one too many for this minute. */
export function secondsToWait({ config, clock }: Services, caller: string): number | null {
  const now = clock.now().getTime();
  const minute = Math.floor(now / MINUTE_MS);
  const known = windows.get(caller);
  const calls = (known?.minute === minute ? known.calls : 0) + 1;
  windows.set(caller, { minute, calls });
  return calls > config.apiRateLimit ? Math.ceil(((minute + 1) * MINUTE_MS - now) / 1000) : null;
}
