import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** CHROMIUM_PATH, else a Chromium on PATH, else the one in the npm package. Playwright's own download is never needed. */
export async function findChromium(): Promise<string> {
  const onPath = ["chromium-headless-shell", "chromium", "google-chrome"].flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH || onPath.find(existsSync);
  if (found) return found;
  // Told that it is on Lambda, the package also unpacks the system libraries that a bare machine lacks.
  process.env.AWS_EXECUTION_ENV = "AWS_Lambda_nodejs20.x";
  const { default: packaged } = await import("@sparticuz/chromium");
  return packaged.executablePath();
}
