import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { connectOutsidePool } from "../src/server/platform/db";
import { freePort } from "../src/server/platform/free-port";
import { openEmbeddedDatabase } from "../src/server/platform/postgres/embedded";
import { procedures, signInOverHttp } from "./support/fixtures";
import { leavingSpareDemo } from "./support/spare-demo";
import { COMMAND, LIVE, privateFolder, readDemoFile, run, runToEnd } from "./support/tallyhouse";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  installation: async ({}, use) => {
    const folder = privateFolder();
    const dataDir = join(folder, "data folder");
    const settings = { PORT: await freePort(), TALLYHOUSE_DATA_DIR: dataDir };
    const started = [];
    await use({
      folder,
      dataDir,
      settings,
      url: `http://localhost:${settings.PORT}`,
      start(more = {}, command = ["npm", "start"], options = {}) {
        started.push(run(command, { ...settings, ...more }, options));
        return started.at(-1);
      },
      postgresPid: () =>
        Number.parseInt(readFileSync(join(dataDir, "postgres/data/postmaster.pid"), "utf8"), 10),
    });
    for (const running of started) await running.signal();
    rmSync(folder, { recursive: true, force: true });
  },

  demoInstallation: ({ installation }, use, testInfo) =>
    leavingSpareDemo(installation.dataDir, () => use(installation).then(() => testInfo.status === "passed")),
});

const isAlive = (pid) =>
  /^[^Z]/.test(execFileSync("sh", ["-c", `ps -o stat= -p ${pid} || true`], { encoding: "utf8" }).trim());
const isHealthy = (url) =>
  fetch(`${url}/api/health`).then(
    ({ ok }) => ok,
    () => false,
  );

test("the demo survives kill -9 while it is being made, of npm, and of everything; Ctrl-C stops it all", async ({
  demoInstallation,
  playwright,
}) => {
  const { start, dataDir, url, postgresPid } = demoInstallation;
  const signedIn = async () => {
    const request = await playwright.request.newContext({ baseURL: url });
    await signInOverHttp(request, readDemoFile(dataDir).logins[0]);
    return procedures(request);
  };

  const seeding = await start().until("Making up");
  const database = await openEmbeddedDatabase(dataDir, "visitor");
  const client = await connectOutsidePool(database.url);
  await expect
    .poll(async () => (await client.query('SELECT FROM "Merchant"')).rowCount, { intervals: [50] })
    .toBeGreaterThan(2);
  await seeding.signal("SIGKILL");
  await Promise.all([client.end(), database.close()]);

  const first = await start().ready();
  const { logins } = readDemoFile(dataDir);
  const api = await signedIn();
  expect((await api.query("merchants.list", {})).total).toBeGreaterThanOrEqual(60);
  await api.mutate("merchants.add", {
    name: "Kept",
    domain: "kept",
    email: "",
    shopId: "",
    planId: "",
    startsOn: "2026-01-01",
    trialEndsOn: "",
  });

  process.kill(first.child.pid, "SIGKILL");
  const second = await start().ready();
  expect(second.stdout + second.stderr).not.toMatch(/Making up|Building|Installing/);

  process.kill(postgresPid(), "SIGKILL");
  await second.signal("SIGKILL");
  const third = await start().ready();
  expect(readDemoFile(dataDir).logins).toEqual(logins);
  expect((await (await signedIn()).query("merchants.list", { q: "kept" })).total).toBe(1);

  const postgres = postgresPid();
  await third.signal("SIGINT");
  expect([await isHealthy(url), isAlive(postgres), third.stderr]).toEqual([false, false, ""]);
  expect(existsSync(join(dataDir, "postgres/data/postmaster.pid"))).toBe(false);
});

test("live mode on DATABASE_URL has no demo, and `tallyhouse user` makes its first admin", async ({
  installation,
  playwright,
}) => {
  const { start, folder, dataDir, settings, url } = installation;
  const database = await openEmbeddedDatabase(join(folder, "elsewhere"), "owner");
  try {
    const live = { ...settings, ...LIVE, DATABASE_URL: database.url };
    const server = await start(live).ready();
    expect(server.stdout).toContain("Nobody can sign in yet");
    expect(existsSync(dataDir)).toBe(false);

    const login = { email: "first@test.example", password: "made up for this test" };
    const adding = run([...COMMAND, "user", "add", login.email, "--password-stdin"], live);
    adding.child.stdin.end(`${login.password}\n`);
    expect(await adding.ended).toBe(0);
    const request = await playwright.request.newContext({ baseURL: url });
    await signInOverHttp(request, login);
    expect(await procedures(request).query("staff.list")).toMatchObject([
      { email: login.email, role: "admin" },
    ]);
    await server.signal();

    expect(await runToEnd([...COMMAND, "start"], { ...settings, DATABASE_URL: database.url })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^This database holds live data.*\n$/),
    });
  } finally {
    await database.close();
  }
});

test("a killed web server is started again, and a second Tallyhouse on the folder is refused", async ({
  installation,
}) => {
  const { start, settings, url } = installation;
  const server = await start(LIVE, [...COMMAND, "start"]).ready();
  const web = execFileSync("pgrep", ["-n", "-P", String(server.child.pid)], { encoding: "utf8" });
  process.kill(Number(web), "SIGKILL");
  await server.until("is being started again");
  await expect.poll(() => isHealthy(url)).toBe(true);

  const second = await runToEnd([...COMMAND, "start"], { ...settings, ...LIVE, PORT: await freePort() });
  expect(second).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Another Tallyhouse is running on .*\n$/),
  });
  expect(await isHealthy(url)).toBe(true);
});

test("it runs as an ordinary user", async ({ installation }) => {
  const { start, folder, url } = installation;
  const isRoot = process.getuid() === 0;
  const nobody = isRoot ? { uid: 65534, gid: 65534 } : {};
  // The checkout and Node.js may lie where that user cannot go.
  const parts = [
    "bin",
    "dist",
    ".next",
    "prisma",
    "public",
    "node_modules",
    "package.json",
    "next.config.mjs",
  ];
  try {
    execFileSync("cp", ["-al", ...parts, folder], { stdio: "ignore" });
  } catch {
    execFileSync("cp", ["-a", ...parts, folder]);
  }
  cpSync(process.execPath, join(folder, "node"));
  if (isRoot) chownSync(folder, nobody.uid, nobody.gid);

  await start(
    { ...LIVE, HOME: folder },
    [join(folder, "node"), join(folder, "bin/tallyhouse.mjs"), "start"],
    { ...nobody, cwd: folder },
  ).ready();
  expect((await fetch(`${url}/sign-in`)).status).toBe(200);
});

test("a taken port and each bad setting get a one-line cause", async ({
  installation: { folder, settings },
}) => {
  const taken = createServer().listen(0, "127.0.0.1");
  await once(taken, "listening");
  writeFileSync(join(folder, "file"), "");
  for (const [bad, cause] of [
    [{ PORT: taken.address().port }, /^Port \d+ is in use\./],
    [{ PORT: "eighty" }, /^PORT must be a number/],
    [
      { DATABASE_URL: `postgresql://user:secret@127.0.0.1:${await freePort()}/none` },
      /^DATABASE_URL cannot be used: connect ECONNREFUSED/,
    ],
    [{ TALLYHOUSE_DATA_DIR: join(folder, "file") }, /^TALLYHOUSE_DATA_DIR cannot be used/],
  ]) {
    const { code, stderr } = await runToEnd(["npm", "start", "--silent"], { ...settings, ...bad });
    expect([code, stderr.trim().split("\n")]).toEqual([1, [expect.stringMatching(cause)]]);
  }
  taken.close();
});
