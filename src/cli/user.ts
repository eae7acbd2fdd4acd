import { text } from "node:stream/consumers";
import { Command } from "commander";
import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { emailField } from "@/domain/fields";
import { ROLES } from "@/domain/permissions";
import { newStaffSchema, passwordField } from "@/domain/staff";
import { inviteStaff, listStaff, resetSecondFactor, setPassword } from "@/server/office/staff";
import type { Context } from "@/server/platform/context";
import { randomToken } from "@/server/platform/keys";
import { parseFlags } from "./flags";
import { asOperator } from "./with-services";

interface PasswordFlags {
  passwordStdin?: boolean;
}

const FLAG_NAMES = { email: "EMAIL", password: "Password" };
const PASSWORD_STDIN = [
  "--password-stdin",
  "read the password from standard input, instead of making one",
] as const;

/**
 * Generates a password, or reads one from standard input. A password is never taken as an argument, because
 * other users of the machine can see arguments.
 */
async function choosePassword({ passwordStdin }: PasswordFlags): Promise<string> {
  if (!passwordStdin) return randomToken(15);
  const password = (await text(process.stdin)).replace(/\r?\n$/, "");
  return parseFlags(z.object({ password: passwordField }), { password }, FLAG_NAMES).password;
}

async function givePassword(
  ctx: Context,
  email: string,
  password: string,
  flags: PasswordFlags,
): Promise<void> {
  if (!(await setPassword(ctx, { email }, password)))
    throw new Refusal("not_found", `No active account has the address ${email}.`);
  console.log(
    flags.passwordStdin ? `The password of ${email} is set.` : `Password for ${email}: ${password}`,
  );
}

export function userCommand(): Command {
  const user = new Command("user").description("manage staff accounts");
  user
    .command("add <email>")
    .description("add a member of staff, such as the first admin")
    .option("--role <role>", ROLES.join(", "), "admin")
    .option("--name <name>", "how the history names them (default: their address)")
    .option(...PASSWORD_STDIN)
    .action(async (email: string, flags: PasswordFlags & { role: string; name?: string }) => {
      const account = parseFlags(
        newStaffSchema,
        { email, role: flags.role, name: flags.name ?? email },
        FLAG_NAMES,
      );
      const password = await choosePassword(flags);
      await asOperator(async (ctx) => {
        await inviteStaff(ctx, account);
        console.log(`Added ${account.email} as ${account.role} to the ${ctx.config.mode} database.`);
        await givePassword(ctx, account.email, password, flags);
      });
    });
  user
    .command("reset-password <email>")
    .description("set a new password, and sign the account out everywhere")
    .option(...PASSWORD_STDIN)
    .action(async (typed: string, flags: PasswordFlags) => {
      const { email } = parseFlags(z.object({ email: emailField }), { email: typed }, FLAG_NAMES);
      const password = await choosePassword(flags);
      await asOperator((ctx) => givePassword(ctx, email, password, flags));
    });
  user
    .command("reset-second-factor <email>")
    .description("turn off two-step sign-in for a lost device")
    .action(async (typed: string) => {
      const account = parseFlags(z.object({ email: emailField }), { email: typed }, FLAG_NAMES);
      await asOperator((ctx) => resetSecondFactor(ctx, account));
      console.log(`${account.email} signs in without a code, and can set it up again.`);
    });

  user
    .command("list")
    .description("list every account")
    .action(() =>
      asOperator(async (ctx) => {
        for (const { email, role, active } of await listStaff(ctx))
          console.log(`${email}\t${role}\t${active ? "active" : "deactivated"}`);
      }),
    );
  return user;
}
