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

/** Fails if the page throws, logs an error or asks for anything outside its own URL. */
export async function withPage(browser, url, action) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const trouble = [];
  page.setDefaultTimeout(60000);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (line) => line.type() === "error" && trouble.push(line.text()));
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
  await page.close();
}
