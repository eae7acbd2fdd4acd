import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { catchUp } from "./billing";
import type { Mail } from "./mailbox";
import { catchUpContract } from "./partner/pricing";
import type { Organization } from "./partner/state";
import { NEW_ORGANIZATION } from "./partner/state";
import type { ProviderLog } from "./provider";
import type { Fault, Shop } from "./state";
import { processAttempts } from "./store-billing/billing";
import { processMandatePayments } from "./store-billing/pre-orders";

function newShop(domain: string): Shop {
  const handle = domain.replace(/\..*/, "");
  return {
    domain,
    id: String(
      10_000_000_000 + (createHash("sha256").update(domain).digest().readUIntBE(0, 6) % 80_000_000_000),
    ),
    name: handle,
    email: `owner@${handle}.example`,
    currency: "USD",
    isDevelopment: false,
    installed: true,
    tokens: {},
    condition: "open",
    keepsOldSideActive: false,
    subscriptions: [],
    purchases: [],
    metafields: {},
    store: { contracts: [], sellingPlans: [], cards: {}, isOutOfStock: false, isBankSlow: false },
    bill: [],
    withholdsPayment: false,
    paysFrom: 0,
    transactions: [],
    events: [],
    credits: [],
    partnerLagHours: 0,
    contract: null,
    appEventKeys: [],
    countedEventKeys: [],
    unitsBilled: {},
    dropsAppEvents: false,
    hidesSubscriptions: false,
    adminCalls: 0,
    webhookMode: "normal",
    outbox: [],
    faults: [],
    lastId: 0,
  };
}

const ORGANIZATION_FILE = "organization.json";
const OUTSIDE_FILE = "outside.json";

/** Keeps the sandbox's shops, in one JSON file each. */
export class Store {
  readonly shops = new Map<string, Shop>();
  readonly organization: Organization & { faults: Fault[] };
  /** The state of the services other than Shopify: the payment provider and the mail server. */
  readonly outside: ProviderLog & { mailbox: Mail[] };
  private readonly byId = new Map<string, Shop>();
  private readonly written = new Map<string, string>();

  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    for (const name of readdirSync(folder).filter((each) => each.endsWith(".myshopify.com.json"))) {
      const shop: Shop = JSON.parse(readFileSync(join(folder, name), "utf8"));
      this.add({ ...newShop(shop.domain), ...shop });
    }
    const read = (name: string) =>
      existsSync(join(folder, name)) && JSON.parse(readFileSync(join(folder, name), "utf8"));
    this.organization = { ...NEW_ORGANIZATION, faults: [], ...read(ORGANIZATION_FILE) };
    this.outside = { events: [], mailbox: [], ...read(OUTSIDE_FILE) };
  }

  /**
   * Returns a shop. An unknown domain becomes a new shop with the app installed, so any domain can be tried.
   */
  open(domain: string): Shop {
    return this.shops.get(domain) ?? this.add(newShop(domain));
  }

  /**
   * Advances a shop to `now`. Anything that this creates has an id, so it is saved before a caller sees it.
   */
  advance(shop: Shop, now: number): void {
    const size = () => shop.events.length + shop.transactions.length + shop.lastId;
    const known = size();
    catchUpContract({ shop, now });
    catchUp({ shop, now });
    processAttempts({ shop, now });
    processMandatePayments({ shop, now });
    if (size() !== known) this.save(shop);
  }

  shopById(id: string): Shop | undefined {
    return this.byId.get(id);
  }

  saveOrganization(): void {
    this.write(ORGANIZATION_FILE, JSON.stringify(this.organization));
  }

  saveOutside(): void {
    this.write(OUTSIDE_FILE, JSON.stringify(this.outside));
  }

  save(shop: Shop): void {
    this.write(`${shop.domain}.json`, JSON.stringify(shop));
  }

  /** The port that the sandbox last used. The sandbox reuses the port, because approval links contain it. */
  get lastPort(): number {
    const path = join(this.folder, "port");
    return existsSync(path) ? Number(readFileSync(path, "utf8")) || 0 : 0;
  }

  set lastPort(port: number) {
    this.write("port", String(port));
  }

  private add(shop: Shop): Shop {
    this.shops.set(shop.domain, shop);
    this.byId.set(shop.id, shop);
    return shop;
  }

  private write(name: string, content: string): void {
    if (this.written.get(name) === content) return;
    const path = join(this.folder, name);
    writeFileSync(`${path}.tmp`, content);
    renameSync(`${path}.tmp`, path);
    this.written.set(name, content);
  }
}
