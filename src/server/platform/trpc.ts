import { initTRPC, TRPCError } from "@trpc/server";
import superjson from "superjson";
import type { Permission } from "@/domain/permissions";
import { authorize } from "./authorize";
import type { Services, SignedInStaff } from "./context";
import { describeErrorForClient, TRPC_CODES } from "./explain-error";

export interface RequestContext extends Services {
  staff: SignedInStaff | null;
}

const trpc = initTRPC.context<RequestContext>().create({
  transformer: superjson,
  isDev: false,
  errorFormatter({ shape, error }) {
    const { code, message, fields } = describeErrorForClient(error.cause);
    // An error that tRPC raises itself, such as for an unknown procedure, is not a server fault and keeps its
    // message.
    const isProtocolError = code === "internal" && error.code !== "INTERNAL_SERVER_ERROR";
    return { ...shape, message: isProtocolError ? shape.message : message, data: { ...shape.data, fields } };
  },
});

/** A procedure that needs no sign-in. The permissions test lists every procedure that is open in this way. */
export const anonymous = trpc.procedure.use(async ({ next }) => {
  const result = await next();
  if (result.ok || result.error.code !== "INTERNAL_SERVER_ERROR") return result;
  throw new TRPCError({
    code: TRPC_CODES[describeErrorForClient(result.error.cause).code],
    cause: result.error.cause,
  });
});

/**
 * Returns a procedure for staff who hold a permission. The permission is checked before the input is parsed.
 */
export function staff(permission: Permission) {
  return anonymous.use(({ ctx, next }) => next({ ctx: authorize(ctx, permission) }));
}

export const router = trpc.router;

export const mergeRouters = trpc.mergeRouters;
