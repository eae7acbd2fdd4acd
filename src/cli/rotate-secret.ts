import { Command } from "commander";
import { Refusal } from "@/domain/errors";
import { plural } from "@/domain/text";
import { rotateSecret } from "@/server/accounts/connections";
import { asOperator } from "./with-services";

export function rotateSecretCommand(): Command {
  return new Command("rotate-secret")
    .description("seal tokens and keys with a new TALLYHOUSE_SECRET")
    .action(() =>
      asOperator(async (ctx) => {
        if (ctx.config.secrets.length < 2)
          throw new Refusal(
            "invalid",
            "In live mode, set TALLYHOUSE_SECRET to the new secret and TALLYHOUSE_PREVIOUS_SECRET to the old one.",
          );
        const { resealed, unreadable } = await rotateSecret(ctx);
        console.log(
          `Sealed ${plural(resealed, "token")} with the new secret. TALLYHOUSE_PREVIOUS_SECRET can now be removed.`,
        );
        if (unreadable > 0)
          console.log(`Neither secret opens ${plural(unreadable, "token")}. The app must send those again.`);
      }),
    );
}
