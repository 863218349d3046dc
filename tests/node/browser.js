// Debian's Chromium, for the viewer's tests and benchmark.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";

export async function withBrowser(action) {
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
  try {
    await action(browser);
  } finally {
    await browser.close();
  }
}

/** A new window costs Chromium more than most visits do, so they share one. */
const pages = new WeakMap();

/** Fails if the page throws, logs an error or asks for anything outside its own URL. */
export async function withPage(browser, url, action) {
  if (!pages.has(browser)) pages.set(browser, await browser.newPage());
  const page = pages.get(browser);
  await page.setViewportSize({ width: 1280, height: 800 });
  const trouble = [];
  page.setDefaultTimeout(60000);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (line) => {
    // The page deals with a request that fails, and a test may make one fail.
    const isOwnRequest = line.location().url.startsWith(url) && /^Failed to load/.test(line.text());
    if (line.type() === "error" && !(isOwnRequest && page.expectsFailures))
      trouble.push(line.text());
  });
  page.on("request", (request) => {
    if (!request.url().startsWith(url) && !request.url().startsWith("data:"))
      trouble.push(request.url());
  });
  try {
    await action(page);
  } finally {
    // An error of the page says more than the timeout that follows from it.
    assert.deepEqual(trouble, []);
  }
  await page.goto("about:blank");
  await page.unrouteAll({ behavior: "ignoreErrors" });
  for (const event of ["pageerror", "console", "request"]) page.removeAllListeners(event);
  page.expectsFailures = false;
}
