// Debian's Chromium, for the viewer's tests and benchmark.
import assert from "node:assert/strict";
import { chromium } from "playwright-core";

/** Fails if the page throws, logs an error or asks for anything outside its own URL. */
export async function withPage(url, action) {
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
  try {
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
    const trouble = [];
    page.setDefaultTimeout(30000);
    page.on("pageerror", (error) => trouble.push(error.stack));
    page.on("console", (line) => line.type() === "error" && trouble.push(line.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(url) && !request.url().startsWith("data:"))
        trouble.push(request.url());
    });
    await action(page);
    assert.deepEqual(trouble, []);
  } finally {
    await browser.close();
  }
}
