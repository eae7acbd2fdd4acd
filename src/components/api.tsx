"use client";

import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { createTRPCClient, httpLink, TRPCClientError } from "@trpc/client";
import { createTRPCContext } from "@trpc/tanstack-react-query";
import { type ReactNode, useState } from "react";
import superjson from "superjson";
import type { AppRouter } from "@/server/api/root";
import { failureOf } from "./failure";

const { TRPCProvider, useTRPC } = createTRPCContext<AppRouter>();

export const useApi = useTRPC;

function signInIfNeeded(error: Error): void {
  if (failureOf(error).status !== 401) return;
  location.assign(`/sign-in?next=${encodeURIComponent(location.pathname + location.search)}`);
}

function createQueryClient(): QueryClient {
  const client: QueryClient = new QueryClient({
    defaultOptions: {
      // Retry only after a lost connection. An error from the server would just come again.
      queries: {
        networkMode: "always",
        retry: (tries, error) => tries < 2 && error instanceof TRPCClientError && !error.data,
      },
      // A change must fail at once when offline, not wait and happen later.
      mutations: { networkMode: "always" },
    },
    queryCache: new QueryCache({ onError: signInIfNeeded }),
    // Any mutation can change a figure elsewhere on the screen, so every query is refreshed.
    mutationCache: new MutationCache({ onSettled: () => void client.invalidateQueries() }),
  });
  return client;
}

export function ApiProvider({ children }: { children: ReactNode }) {
  const [queryClient] = useState(createQueryClient);
  const [trpcClient] = useState(() =>
    createTRPCClient<AppRouter>({ links: [httpLink({ url: "/api/trpc", transformer: superjson })] }),
  );
  return (
    <QueryClientProvider client={queryClient}>
      <TRPCProvider trpcClient={trpcClient} queryClient={queryClient}>
        {children}
      </TRPCProvider>
    </QueryClientProvider>
  );
}
