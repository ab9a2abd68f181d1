import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { type BrowserContextOptions, chromium, type Page } from "playwright-core";

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = process.env.CHROMIUM ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  return found ?? assert.fail("install Chromium, or name its program in CHROMIUM");
}

const browser = await chromium.launch({ executablePath: findChromium() });
after(() => browser.close());

/** Opens a page for `use`. Any error in its console, and any request to another site, fails the test. */
export async function visit(
  url: string,
  use: (page: Page) => Promise<void>,
  options: BrowserContextOptions = { viewport: { width: 1200, height: 800 } },
): Promise<void> {
  const context = await browser.newContext(options);
  const faults: string[] = [];
  context.setDefaultTimeout(120_000);
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(String(error.error())));
  await context.route(
    (address) => address.origin !== new URL(url).origin,
    (route) => {
      faults.push(`a request for ${route.request().url()}`);
      return route.abort();
    },
  );
  try {
    const page = await context.newPage();
    await page.goto(url);
    await use(page);
  } finally {
    await context.close();
    assert.deepEqual(faults, []);
  }
}
