import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";

/** Has the world's e-mail go to a real SMTP server on loopback. Returns the recipients and the source of each message. */
export async function mailServer(world) {
  const mails = [];
  const smtp = new SMTPServer({
    disabledCommands: ["AUTH", "STARTTLS"],
    disableReverseLookup: true,
    onData: (stream, { envelope }, done) =>
      text(stream).then((mail) =>
        done(null, String(mails.push([envelope.rcptTo.map(({ address }) => address), mail]))),
      ),
  });
  await once(smtp.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => smtp.close());
  world.config.mail = { url: `smtp://127.0.0.1:${smtp.server.address().port}`, from: "billing@test.example" };
  return mails;
}
