import { setTimeout as pause } from "node:timers/promises";

// This file stands between Tallyhouse and its database, where it can make a process die just before or just
// after any write or commit. Reads are not counted, so that a seed keeps its story when only reads change.
class Crash extends Error {}

/** What PostgreSQL does by itself for a connection that has gone. */
const TIDIES_UP =
  /^ROLLBACK|pg_advisory_unlock|^UPDATE "PartnerSlot" SET "freeAt" = clock_timestamp\(\) \+ \$2/;

const WRITES = /^\s*(INSERT|UPDATE|DELETE)\b|\b(INSERT INTO|DELETE FROM|UPDATE "\w+"|add_jobs?\()/;

export class MortalProcess {
  crashes = 0;
  private pointsLeft = Number.POSITIVE_INFINITY;
  private isDead = false;
  private gate = null;

  constructor(readonly pool) {
    // Refused here, a statement costs the pool no connection, which is slow to make again.
    for (const method of ["query", "connect"]) {
      const original = pool[method].bind(pool);
      const mayPass = (first) =>
        !this.isDead || typeof first === "function" || TIDIES_UP.test(first?.text ?? first ?? "");
      pool[method] = (...args) => (mayPass(args[0]) ? original(...args) : Promise.reject(new Crash()));
    }

    pool.on("connect", (client) => {
      const query = client.query.bind(client);
      let hasWritten = false;
      client.query = (statement, values, callback) => {
        const text = statement.text ?? statement;
        const isWrite = text === "COMMIT" ? hasWritten : WRITES.test(text);
        hasWritten = text !== "BEGIN" && (hasWritten || isWrite);
        const result = this.run(text, isWrite, () => query(statement, values), query);
        return callback ? void result.then((rows) => callback(null, rows), callback) : result;
      };
    });
  }

  private passCrashPoint() {
    if (--this.pointsLeft <= 0) this.isDead = true;
  }

  private async run(text, isWrite, send, query) {
    if (TIDIES_UP.test(text)) return send();
    if (this.gate?.pattern.test(text)) await this.gate.pass();
    if (isWrite) this.passCrashPoint();
    if (this.isDead && text === "COMMIT") await query("ROLLBACK");
    if (this.isDead) throw new Crash();
    const result = await send();
    if (isWrite) this.passCrashPoint();
    return result;
  }

  /** Runs the work until it reaches this many crash points. Returns false if it died there. */
  async survives(points, work) {
    this.pointsLeft = points;
    try {
      await work();
    } catch (error) {
      if (!this.isDead) throw error;
    } finally {
      this.pointsLeft = Number.POSITIVE_INFINITY;
    }
    const hasDied = this.isDead;
    this.isDead = false;
    this.crashes += Number(hasDied);
    return !hasDied;
  }

  /** Holds each racer before a statement until the other has got as far, has finished, or waits for a lock. */
  async race(pattern, racers) {
    let arrived = 0;
    const isBlocked = async () =>
      (
        await this.pool.query(
          "SELECT FROM pg_locks l JOIN pg_database d ON d.oid = l.database WHERE NOT granted AND datname = current_database()",
        )
      ).rowCount;
    const pass = async () => {
      arrived++;
      while (arrived < racers.length && !(await isBlocked())) await pause(2);
    };
    this.gate = { pattern, pass };
    const outcomes = await Promise.allSettled(racers.map((racer) => racer().finally(() => arrived++)));
    this.gate = null;
    return outcomes;
  }
}
