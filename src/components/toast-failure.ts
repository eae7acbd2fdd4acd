import { toast } from "sonner";
import { failureOf } from "./failure";

/** Mutation options that show an error as a toast, for a button that has no form to show it in. */
export const TOAST_FAILURE = { onError: (error: unknown) => void toast.error(failureOf(error).message) };
