// Builds the TypeDoc site, and reads it in Chromium.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { launchChromium } from "./chromium.js";

const titles = readdirSync("docs").map(
  (name) => /^# (.*)/m.exec(readFileSync(join("docs", name), "utf8"))[1],
);
let site, browser, page;

beforeAll(async () => {
  site = mkdtempSync(join(tmpdir(), "sparse-sqp-site-"));
  execFileSync(process.execPath, ["node_modules/typedoc/bin/typedoc", "--out", site]);
  browser = await launchChromium();
  page = await browser.newPage();
});

afterAll(async () => {
  await browser?.close();
  rmSync(site, { recursive: true });
});

beforeEach(() => page.goto(pathToFileURL(join(site, "index.html")).href));

test("the home page has one title", async () => {
  expect(await page.locator("h1").allTextContents()).toEqual(["sparse-sqp"]);
});

test("the menu has every guide by its title, in a group", async () => {
  const links = page.locator("#tsd-nav-container details a");
  await links.first().waitFor({ state: "attached" });
  expect(await links.allTextContents()).toEqual(expect.arrayContaining(titles));
  const groups = await page.locator("#tsd-nav-container summary").allTextContents();
  expect(groups[0]).toBe("Getting started");
  expect(groups).not.toContain("Documents");
});

test("a word from the text of a guide leads to that guide", async () => {
  await page.locator("#tsd-search-trigger").click();
  const hit = page.locator("#tsd-search-results a", { hasText: "Fitting models to data" });
  // The index loads in the background, and only a keystroke searches it.
  await expect
    .poll(
      async () => {
        await page.locator("#tsd-search-input").fill("outlier");
        await page.waitForTimeout(500);
        return hit.count();
      },
      { timeout: 30_000 },
    )
    .toBe(1);
  await hit.click();
  await page.waitForURL(/documents/);
  expect(await page.locator("h1").allTextContents()).toEqual(["Fitting models to data"]);
});
