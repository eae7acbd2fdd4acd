import { setTimeout as pause } from "node:timers/promises";

//  Stands between Tallyhouse and its database, where a process can be made to die between any two statements.
class Crash extends Error {}

/** What PostgreSQL does by itself for a connection that has gone. */
const TIDIES_UP =
  /^ROLLBACK|pg_advisory_unlock|^UPDATE "PartnerSlot" SET "freeAt" = clock_timestamp\(\) \+ \$2/;

export class MortalProcess {
  crashes = 0;
  private statementsLeft = Number.POSITIVE_INFINITY;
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
      client.query = (statement, values, callback) => {
        const result = this.run(statement.text ?? statement, () => query(statement, values), query);
        return callback ? void result.then((rows) => callback(null, rows), callback) : result;
      };
    });
  }

  private async run(text, send, query) {
    if (TIDIES_UP.test(text)) return send();
    if (this.gate?.pattern.test(text)) await this.gate.pass();
    if (this.isDead && text === "COMMIT") await query("ROLLBACK");
    if (this.isDead) throw new Crash();
    const result = await send();

    // Prisma rolls back only a transaction that it knows to have begun.
    if (text !== "BEGIN" && --this.statementsLeft <= 0) this.isDead = true;
    return result;
  }

  /** Lets the work make this many statements, and nothing of it after them. False if it died. */
  async survives(statements, work) {
    this.statementsLeft = statements;
    try {
      await work();
    } catch (error) {
      if (!this.isDead) throw error;
    } finally {
      this.statementsLeft = Number.POSITIVE_INFINITY;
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
