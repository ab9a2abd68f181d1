// Chromium and Firefox, as they are installed on this machine.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { type Browser, type BrowserContextOptions, chromium, firefox, type Page } from "playwright-core";
import { project } from "./project.js";

/** The program that the environment's `variable` names, or else the first of `names` that is on the path. */
function find(variable: string, names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = process.env[variable] ?? names.flatMap((name) => folders.map((at) => join(at, name))).find(existsSync);
  return found ?? assert.fail(`install ${names[0]}, or name its program in ${variable}`);
}

const PATIENCE_MILLISECONDS = 120_000;
const downloadsPath = join(project, "downloads");
mkdirSync(downloadsPath);

const chromiumPath = find("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]);
const firefoxPath = find("FIREFOX", ["firefox", "firefox-esr"]);
// After a download, Firefox would give the keyboard to its list of them, and show an SVG in a new tab.
const firefoxUserPrefs = {
  "browser.download.alwaysOpenPanel": false,
  "browser.download.viewableInternally.enabledTypes": "",
};
export const browsers: Browser[] = await Promise.all([
  chromium.launch({ executablePath: chromiumPath, downloadsPath }),
  // This channel speaks WebDriver BiDi, where the default one needs a patched Firefox. From version 1.65, Playwright
  // sends it a command that Firefox 153 lacks.
  firefox.launch({ executablePath: firefoxPath, downloadsPath, channel: "moz-firefox", firefoxUserPrefs }),
]);
after(() => Promise.all(browsers.map((browser) => browser.close())));

type Use = (page: Page) => Promise<void>;

export const nameOf = (page: Page): string => page.context().browser()?.browserType().name() ?? "";

/** Waits for a download, and takes it out of the folder. Playwright is not told of those that Firefox makes of a blob. */
export async function downloaded(): Promise<Buffer> {
  for (const end = Date.now() + PATIENCE_MILLISECONDS; Date.now() < end; await setTimeout(20)) {
    const [path, ...others] = readdirSync(downloadsPath).map((name) => join(downloadsPath, name));
    // Until a file is whole, it has another name, and Firefox keeps an empty one beside it.
    if (!path || others.length > 0 || /\.(crdownload|part)$/.test(path)) continue;
    if (!statSync(path, { throwIfNoEntry: false })?.size) continue;
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }
  assert.fail("nothing was downloaded");
}

/** Before a screenshot in Firefox, Playwright adds this style. The page's policy refuses it, and names it by its hash. */
const SCREENSHOT_STYLE = createHash("sha256").update("body {}").digest("base64");

/** A test in each browser, which `visit`s a page. */
export function testPage(title: string, url: string, use: Use, options?: BrowserContextOptions): void {
  for (const browser of browsers) {
    test(`${browser.browserType().name()}: ${title}`, () => visit(browser, url, use, options));
  }
}

/** Opens a page for `use`. Any error in its console, and any request to another site, fails the test. */
export async function visit(
  browser: Browser,
  url: string,
  use: Use,
  options: BrowserContextOptions = { viewport: { width: 1200, height: 800 } },
): Promise<void> {
  const context = await browser.newContext(options);
  const faults: string[] = [];
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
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
    assert.deepEqual(
      faults.filter((fault) => !fault.includes(SCREENSHOT_STYLE)),
      [],
    );
  }
}
