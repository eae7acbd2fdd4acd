// Installs Tallyhouse outside the checkout. It builds twice and needs the npm registry, so it is `npm run test:package`.

import { existsSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import { SHOPIFY_EXPORT, toCsv } from "@/testing/order-files";
import { freePort } from "../src/server/platform/free-port";
import { signInWith } from "./support/fixtures";
import { privateFolder, readDemoFile, run, runToEnd } from "./support/tallyhouse";

async function npm(args, cwd) {
  const { code, stdout, stderr } = await runToEnd(["npm", ...args], {}, { cwd });
  expect(code, stderr).toBe(0);
  return stdout;
}

const SOURCES = {
  "a tarball, globally": async (folder) => {
    const tarball = (await npm(["pack", "--silent", "--pack-destination", folder], ".")).trim();
    await npm(["install", "--global", "--prefix", folder, join(folder, tarball)], folder);
    return join(folder, "bin/tallyhouse");
  },
  "the last commit's git URL, into a project": async (folder) => {
    writeFileSync(join(folder, "package.json"), "{}");
    await npm(["install", `git+${pathToFileURL(process.cwd())}`], folder);
    return join(folder, "node_modules/.bin/tallyhouse");
  },
};

for (const [source, install] of Object.entries(SOURCES)) {
  test(`installed from ${source}, fees, start and the client work`, async ({ page }) => {
    const folder = privateFolder();
    const command = await install(folder);
    writeFileSync(join(folder, "orders.csv"), toCsv(SHOPIFY_EXPORT));
    const fees = await runToEnd(
      [command, "fees", "orders.csv", "--rate", "3.5", "--json"],
      {},
      { cwd: folder },
    );
    expect(JSON.parse(fees.stdout).fee).toBe("38.50");
    const client = createRequire(realpathSync(command)).resolve("tallyhouse/client");
    expect([Object.keys(await import(client)), existsSync(client.replace(/js$/, "d.ts"))]).toEqual([
      ["Tallyhouse", "TallyhouseError"],
      true,
    ]);

    const server = run(
      [command, "start"],
      { PORT: await freePort(), TALLYHOUSE_DATA_DIR: "data" },
      { cwd: folder },
    );
    try {
      await server.ready();
      const { url, logins } = readDemoFile(join(folder, "data"));
      await page.goto(`${url}/merchants?q=amber`);
      await signInWith(page, logins[0]);
      await page.getByRole("link", { name: "Amber Kettle Coffee" }).click();
      await page.getByRole("link", { name: "Open the preview" }).click();
      const pdf = await page.request.get(
        url + (await page.getByRole("link", { name: "PDF" }).getAttribute("href")),
      );
      expect((await pdf.body()).toString("latin1", 0, 5)).toBe("%PDF-");
      expect(server.stderr).toBe("");
    } finally {
      await server.signal();
      rmSync(folder, { recursive: true, force: true });
    }
  });
}
