import { z } from "zod";
import { emailField, requiredText } from "./fields";
import { ROLES } from "./permissions";

export const passwordField = z
  .string()
  .min(12, "Use at least 12 characters.")
  .max(200, "Use at most 200 characters.");

export const newStaffSchema = z.object({
  email: emailField,
  name: requiredText(100),
  role: z.enum(ROLES, `Choose one of ${ROLES.join(", ")}.`),
});

export type NewStaff = z.infer<typeof newStaffSchema>;

export const passwordChangeSchema = z.object({
  current: z.string().min(1, "Fill this in.").max(200),
  next: passwordField,
});
