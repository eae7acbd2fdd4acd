import { MINUTE_MS } from "@/domain/time";
import type { Services } from "@/server/platform/context";

// The counts are kept in memory, so that rate limiting adds no database write to a gate call.
const windows = new Map<string, { minute: number; calls: number }>();

/** Counts a call. Returns the seconds to wait if the caller is over this minute's limit, or else null. */
export function secondsToWait({ config, clock }: Services, caller: string): number | null {
  const now = clock.now().getTime();
  const minute = Math.floor(now / MINUTE_MS);
  const known = windows.get(caller);
  const calls = (known?.minute === minute ? known.calls : 0) + 1;
  windows.set(caller, { minute, calls });
  return calls > config.apiRateLimit ? Math.ceil(((minute + 1) * MINUTE_MS - now) / 1000) : null;
}
