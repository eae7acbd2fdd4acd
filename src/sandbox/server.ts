import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { ZodError, z } from "zod";
import { answerAdmin } from "./admin-api";
import { mailboxPage, takeMail } from "./mailbox";
import { act, actionSchema, answer, issueToken } from "./merchant";
import { appPage, approvalPage, problemPage } from "./pages";
import type { PartnerOptions } from "./partner/api";
import { PartnerApi } from "./partner/api";
import { AppEventsApi } from "./partner/app-events";
import { answerPartner } from "./partner/routes";
import { emit, eventsAfter, providerActionSchema, signatureOf } from "./provider";
import { json, type Reply, redirect } from "./reply";
import { UserError, type Visit } from "./state";
import { Store } from "./store";
import { type Courier, deliver } from "./webhooks";

export interface SandboxOptions {
  folder: string;
  clientId: string;
  /** The secret that signs webhooks and gives access to the sandbox's controls. */
  clientSecret: string;
  /** The secret with which the sandbox checks Tallyhouse's signature when it plays the app's token URL. */
  signingSecret: string;
  partner: PartnerOptions;
  now(): Promise<Date>;
  courier: Courier;
}

export interface Sandbox {
  url: string;
  /** Lets every shop's time pass, and sends the webhooks that are due. */
  tick(): Promise<void>;
  close(): Promise<void>;
}

const DOMAIN = "[a-z0-9][a-z0-9-]{0,62}\\.myshopify\\.com";
const SHOP_PATH = new RegExp(`^/shops/(${DOMAIN})/(.*)$`);

class Routes {
  url = "";
  private readonly partnerApi: PartnerApi;
  private readonly appEvents: AppEventsApi;

  constructor(
    private readonly store: Store,
    private readonly options: SandboxOptions,
  ) {
    this.partnerApi = new PartnerApi(store, options.partner, options.clientId);
    this.appEvents = new AppEventsApi(store, options);
  }

  async answer(request: IncomingMessage): Promise<Reply> {
    const body = await text(request);
    const path = request.url?.split("?")[0] ?? "";
    if (path === "/app/token" || path === "/app/webhooks") return this.playApp(path, request, body);
    const token = request.headers["x-shopify-access-token"];
    const isTrusted = request.headers.authorization === `Bearer ${this.options.clientSecret}`;
    const now = async () => (await this.options.now()).getTime();
    if (path === "/mail" || path.startsWith("/provider/"))
      return this.playOutside(path, request, body, isTrusted).finally(() => this.store.saveOutside());
    if (path.startsWith("/partners/"))
      return answerPartner(this.store, this.partnerApi, { path, body, token, isTrusted, now: await now() });
    if (path === "/api/auth/access_token") return this.appEvents.issueToken(body, await now());
    if (/^\/api\/app\/[\w-]+\/events$/.test(path))
      return this.appEvents.receive(request.headers.authorization, body, await now());

    const [, domain, rest = ""] = SHOP_PATH.exec(path) ?? [];
    if (!domain) return problemPage(path === "/" ? 200 : 404, "This is Tallyhouse's stand-in for Shopify.");

    if (rest === "control") {
      if (!isTrusted) return json(401, { error: "The controls take the webhook secret." });
      return this.visiting(domain, (visit) => {
        if (request.method === "POST") act(visit, actionSchema.parse(JSON.parse(body)));
        return json(200, visit.shop);
      });
    }
    if (/^admin\/api\/[\w-]+\/graphql\.json$/.test(rest)) return this.admin(domain, String(token), body);
    if (!this.store.shops.has(domain)) return problemPage(404, "There is no such shop.");
    if (rest.startsWith("admin/apps/")) return this.visiting(domain, appPage);
    return this.visiting(domain, (visit) =>
      this.approval(
        visit,
        /^admin\/charges\/(\d+)\/confirm$/.exec(rest)?.[1],
        new URLSearchParams(body).get("answer"),
      ),
    );
  }

  /** Runs `work` on a shop at the current time, and saves any change to disk before the reply is sent. */
  async visiting(domain: string, work: (visit: Visit) => Reply): Promise<Reply> {
    const visit = { now: (await this.options.now()).getTime(), shop: this.store.open(domain) };
    this.store.advance(visit.shop, visit.now);
    try {
      return work(visit);
    } finally {
      this.store.save(visit.shop);
    }
  }

  private admin(domain: string, token: string, body: string): Promise<Reply> {
    const isNew = !this.store.shops.has(domain);
    return this.visiting(domain, (visit) => {
      // A new shop accepts the first token that it sees, because the sandbox cannot have issued one for it.
      if (isNew) visit.shop.tokens = { [token]: Number.MAX_SAFE_INTEGER };
      const approvalUrl = (id: string) => `${this.url}/shops/${domain}/admin/charges/${id}/confirm`;
      return answerAdmin(visit, {
        token,
        body: JSON.parse(body),
        clientId: this.options.clientId,
        approvalUrl,
        usesAppPricing: this.store.organization.usesAppPricing,
      });
    });
  }

  private approval(visit: Visit, id: string | undefined, given: string | null): Reply {
    const item = [...visit.shop.subscriptions, ...visit.shop.purchases].find((each) => each.id === id);
    if (!item) return problemPage(404, "There is no such charge.");
    if (given === null) return approvalPage(visit, item);
    try {
      answer(visit, given === "approve", item.id);
    } catch (error) {
      if (error instanceof UserError) return problemPage(409, error.message);
      throw error;
    }
    const back = new URL(item.returnUrl);
    back.searchParams.set("charge_id", item.id);
    return redirect(back.href);
  }

  private async playOutside(
    path: string,
    { method, headers }: IncomingMessage,
    body: string,
    isTrusted: boolean,
  ): Promise<Reply> {
    const { outside } = this.store;
    const { clientSecret, courier, now } = this.options;
    if (path === "/mail")
      return method === "POST" ? takeMail(outside.mailbox, body) : mailboxPage(outside.mailbox);
    if (
      path === "/provider/events" &&
      headers["x-tallyhouse-signature"] === signatureOf(clientSecret, headers["x-tallyhouse-timestamp"], body)
    )
      return eventsAfter(outside, body);
    if (path !== "/provider/control" || !isTrusted) return json(401, { error: "Bad signature" });
    await emit(outside, providerActionSchema.parse(JSON.parse(body)), await now(), clientSecret, courier);
    return json(200, {});
  }

  /** Serves the two URLs that a real app would serve: its token URL and its webhook URL. */
  private async playApp(path: string, { headers }: IncomingMessage, body: string): Promise<Reply> {
    const signature = signatureOf(this.options.signingSecret, headers["x-tallyhouse-timestamp"], body);
    if (headers["x-tallyhouse-signature"] !== signature) return json(401, { error: "Bad signature" });
    if (path === "/app/webhooks") return json(200, {});
    const { shop } = z.object({ shop: z.string().regex(new RegExp(`^${DOMAIN}$`)) }).parse(JSON.parse(body));
    return this.visiting(shop, (visit) =>
      visit.shop.installed ? json(200, issueToken(visit)) : json(404, { error: "Not installed" }),
    );
  }
}

function replyToError(error: unknown): Reply {
  if (error instanceof UserError) return json(409, { error: error.message });
  return json(error instanceof ZodError || error instanceof SyntaxError ? 400 : 500, {
    error: String(error),
  });
}

async function listen(server: Server, preferredPort: number): Promise<number> {
  await once(server.listen(preferredPort, "127.0.0.1"), "listening").catch(() =>
    once(server.listen(0, "127.0.0.1"), "listening"),
  );
  return (server.address() as AddressInfo).port;
}

/** A stand-in for Shopify, on loopback. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const store = new Store(options.folder);
  const routes = new Routes(store, options);
  const server = createServer(async (request, response) => {
    const reply = await routes.answer(request).catch(replyToError);
    if (reply === "hang up") response.destroy();
    else if (reply !== "stay silent") response.writeHead(reply.status, reply.headers).end(reply.body);
  });
  // Keep idle connections longer than a client does. A connection that closed just as a request was sent
  // would look like a lost reply.
  server.keepAliveTimeout = 120_000;
  store.lastPort = await listen(server, store.lastPort);
  routes.url = `http://127.0.0.1:${store.lastPort}`;

  const tickOnce = async () => {
    const now = (await options.now()).getTime();
    for (const shop of store.shops.values()) {
      store.advance(shop, now);
      if (shop.outbox.length === 0) continue;
      await deliver(shop, options.clientSecret, options.courier);
      store.save(shop);
    }
  };
  let ticking = Promise.resolve();
  return {
    url: routes.url,
    tick() {
      ticking = ticking.then(tickOnce, tickOnce);
      return ticking;
    },
    async close() {
      server.close().closeAllConnections();
      await Promise.allSettled([ticking]);
    },
  };
}
