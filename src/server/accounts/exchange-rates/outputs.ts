// The fields of this folder's results that other programs can rely on.

import { z } from "zod";
import { objectWith } from "@/server/platform/outputs";

export const rateOutput = objectWith({ from: z.string(), to: z.string(), day: z.string(), rate: z.string() });
