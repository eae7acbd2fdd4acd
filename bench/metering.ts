import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { formatCount } from "@/domain/text";
import { copyMerchant, handleOf, idOf } from "./copy-merchant";
import { type Installation, withInstallation } from "./installation";
import { atLeast, type Benchmark, call, ratesInTurn } from "./measure";

const MERCHANTS = 1000;
const PAST = { days: 10, orderDays: 0 };
const COPIES = Array.from({ length: MERCHANTS }, (_, index) => index + 1);
const DOMAINS = COPIES.map((copy) => `${handleOf(copy)}.myshopify.com`);

async function serve(installation: Installation): Promise<string> {
  await copyMerchant(installation, MERCHANTS + 1);
  return (await installation.start("web")).url;
}

/** Each batch has one event for every merchant, which moves a thousand of the gate's counters. */
export const usage: Benchmark = (server) =>
  withInstallation(server, PAST, async (installation) => {
    const {
      ctx: { pool },
      authorization,
      merchantId,
    } = installation;
    const url = await serve(installation);
    const ids = COPIES.map((copy) => idOf(merchantId, copy));
    await pool.query(
      "CREATE TABLE bare (merchant uuid, key text, meter text, quantity int, at timestamptz, PRIMARY KEY (merchant, key))",
    );
    async function send() {
      const occurredAt = new Date().toISOString();
      const events = DOMAINS.map((merchant) => ({
        key: randomUUID(),
        merchant,
        meter: "generations",
        quantity: 1,
        occurredAt,
      }));
      assert.equal(
        JSON.parse(await call(`${url}/api/v1/usage`, { authorization }, { events })).accepted,
        MERCHANTS,
      );
    }
    function insert() {
      const at = new Date().toISOString();
      const columns = [
        ids,
        ids.map(() => randomUUID()),
        ids.map(() => "generations"),
        ids.map(() => 1),
        ids.map(() => at),
      ];
      return pool.query(
        "INSERT INTO bare SELECT * FROM unnest($1::uuid[], $2::text[], $3::text[], $4::int[], $5::timestamptz[]) ON CONFLICT DO NOTHING",
        columns,
      );
    }
    const [ours, bare] = await ratesInTurn(2, send, insert);
    const perSecond = (batches: number) => formatCount(Math.round(batches * MERCHANTS));
    return [
      atLeast("usage", ours / bare, 0.3, `${perSecond(ours)} events a second, and ${perSecond(bare)} rows`),
    ];
  });

export const gate: Benchmark = (server) =>
  withInstallation(server, PAST, async (installation) => {
    const { authorization } = installation;
    const url = await serve(installation);
    let calls = 0;
    async function ask() {
      const answer = await call(
        `${url}/api/v1/merchants/${DOMAINS[calls++ % MERCHANTS]}/gate`,
        { authorization },
        { key: randomUUID(), meter: "generations" },
      );
      assert.ok(JSON.parse(answer).allowed);
    }
    const [ours, empty] = await ratesInTurn(16, ask, () => call(`${url}/api/live`));
    return [
      atLeast(
        "gate",
        ours / empty,
        0.5,
        `${formatCount(Math.round(ours))} calls a second, and ${formatCount(Math.round(empty))}`,
      ),
    ];
  });
