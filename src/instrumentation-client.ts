import { config } from "zod";

// Zod would try `eval`, which the content security policy forbids.
config({ jitless: true });
