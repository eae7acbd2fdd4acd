import { z } from "zod";
import { escapeHtml, page } from "./pages";
import type { Reply } from "./reply";
import { json } from "./reply";

// Where the demo's e-mail ends up.

const KEPT = 50;

const mailSchema = z.object({
  to: z.string(),
  subject: z.string(),
  text: z.string(),
  files: z.array(z.string()),
});
export type Mail = z.infer<typeof mailSchema>;

export function takeMail(mailbox: Mail[], body: string): Reply {
  mailbox.unshift(mailSchema.parse(JSON.parse(body)));
  mailbox.splice(KEPT);
  return json(200, {});
}

export function mailboxPage(mailbox: readonly Mail[]): Reply {
  const articles = mailbox.map(
    ({ to, subject, text, files }) =>
      `<article class="sale"><h2>${escapeHtml(subject)}</h2><p>To ${escapeHtml([to, ...files].join(", with "))}</p><p style="white-space: pre-wrap">${escapeHtml(text)}</p></article>`,
  );
  return page(200, "The demo's outgoing e-mail", { Messages: String(mailbox.length) }, articles.join(""));
}
