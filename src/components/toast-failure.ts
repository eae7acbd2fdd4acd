import { toast } from "sonner";
import { failureOf } from "./failure";

/** For a button that acts at once, and has no form to show an error in. */
export const TOAST_FAILURE = { onError: (error: unknown) => void toast.error(failureOf(error).message) };
