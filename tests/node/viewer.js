// viewer.js JSON: drives the page as a user would. The JSON lists visits, each of which is a case, a
// URL, and what the CLI says.
import assert from "node:assert/strict";
import { withBrowser, withPage } from "./browser.js";

let page, url, expected;

const view = () => page.locator(".view:visible");
const rows = () => view().locator(".list:visible").last().locator(".rows .row");
const sees = (text, where = view()) =>
  where.getByText(text).filter({ visible: true }).first().waitFor();
const tab = async (title) => {
  await page.getByRole("link", { name: title, exact: true }).first().click();
  await page.locator("nav [aria-current]", { hasText: title }).waitFor();
};
const firstCells = () => rows().locator("> :first-child").allTextContents();

const follow = (name, where = view()) => where.getByRole("link", { name }).first().click();
const inRoute = (key) => new URLSearchParams(new URL(page.url()).hash.slice(1)).get(key);
const tile = (text) => view().locator(".tile", { hasText: text }).first();
const colorOf = (locator) =>
  locator.evaluate((element) => getComputedStyle(element).backgroundColor);

/** The page draws a new route in a task of its own. */
const drawn = () =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
const embedded = (key) =>
  page.evaluate((key) => JSON.parse(document.getElementById("data").textContent)[key], key);

/** Points at the bar with that text that is nearest the timeline's middle, and returns its tip. Where a bar lies depends on the run. */
async function hoverUntil(text) {
  await drawn();
  const point = await view()
    .locator("canvas.timeline")
    .evaluate((canvas, text) => {
      const box = canvas.getBoundingClientRect();
      const tip = document.querySelector(".tip");
      for (let step = 0; step * 2 < box.width; step++) {
        const x = Math.round(box.x + box.width / 2) + (step % 2 ? -2 : 2) * step;
        for (let y = Math.round(box.y) + 30; y < box.bottom; y += 12) {
          canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y }));
          const shown = tip.hidden ? "" : tip.querySelector("b").textContent;
          if (typeof text === "string" ? shown.includes(text) : text.test(shown)) return [x, y];
        }
      }
      return null;
    }, text);
  assert.ok(point, `the timeline shows no ${text}`);
  await page.mouse.move(...point);
  return page.locator(".tip").innerText();
}

/** Both ends are shares of the chart's axis. */
async function drag(from, to) {
  const gutter = 64;
  const box = await view().locator("canvas.chart").boundingBox();
  const xOf = (share) => box.x + gutter + (box.width - gutter) * share;
  await page.mouse.move(xOf(from), box.y + 40);
  await page.mouse.down();
  await page.mouse.move(xOf(to), box.y + 40);
  await page.mouse.up();
}

/** The texts of the elements that are too narrow for them. */
const cutTexts = (selector) =>
  view()
    .locator(selector)
    .evaluateAll((elements) =>
      elements
        .filter((element) => element.scrollWidth > element.clientWidth)
        .map((element) => element.textContent),
    );

const cases = {
  async overview() {
    await sees("26 objects leaked, 4.10 MiB");
    await sees("keeps growing");
    const titles = await view().locator(".finding h2").allTextContents();
    assert.match(
      titles.join("|"),
      /^26 objects leaked[^|]*\|1 group keeps growing(\|.* slow frames?)?$/,
    );
    await follow("crate/*");
    await sees(`25 of ${expected} objects`);
    await page.goBack();
    await follow("Shadow Atlas");
    await sees("create_target", page.locator("aside"));
    await page.keyboard.press("Escape");
    await view().locator("canvas").press("ArrowRight");
    await page.keyboard.press("Enter");
    await sees(/Frame \d+ took/);
    await tab("Timeline");
    assert.equal(await view().locator(".outline").count(), 0, "a clean exit has no crash report");
  },

  async suppressed() {
    await sees("1 object leaked");
    await sees("25 findings suppressed");
  },

  async messages() {
    await tab("Messages");
    const group = view().locator(".message-group", { hasText: "VUID-vkDestroyDevice" });
    assert.equal(await group.locator("summary .number").innerText(), "26");
    assert.match(await group.locator("summary").innerText(), /Vk\w+ "[^"]+" has not been/);
    await view().getByRole("searchbox").fill("VUID-vkDestroyDevice");
    await follow("Show the other 24");
    await group.locator(".message").nth(25).waitFor();
    await follow("Shadow Atlas", group);
    await sees("create_target", page.locator("aside"));
  },

  async objects() {
    await page.keyboard.press("/");
    await page.keyboard.type("ATLAS");
    await sees(`${expected.atlas.length} of`);
    assert.deepEqual(await firstCells(), expected.atlas);
    assert.ok(await rows().locator(".inferred", { hasText: "(view)" }).count());
    assert.equal(await rows().first().locator(".inferred").count(), 0);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    const aside = page.locator("aside");
    await sees("load_scene", aside);
    await sees("GPUNAMES-leak", aside);
    await aside.getByRole("link", { name: "(memory)" }).click();
    await sees("Bound to it", aside);
    await page.goBack();
    await sees("Views", aside);
    await page.keyboard.press("Escape");
    await aside.waitFor({ state: "hidden" });

    await view().getByRole("searchbox").fill("");
    await view().getByRole("button", { name: "Size" }).click();
    await view().getByLabel("Type", { exact: true }).selectOption("VkBuffer");
    await page.reload();
    await sees(`${expected.buffers} of`);
    assert.equal((await firstCells())[0], "Picture/Readback");
    await view().getByLabel("Grouping").selectOption("name");
    await rows().filter({ hasText: "▸ crate" }).click();
    await sees("crate/7");
    await view().getByLabel("Grouping").selectOption("site");
    await sees("load_prop");
  },

  async cursor() {
    await tab("Objects");
    await view().locator("canvas").first().click();
    await sees("Alive at");
    console.log(inRoute("at"), parseInt(await view().getByRole("status").innerText()));
  },

  async memory() {
    await tab("Memory");
    const area = async (text) => {
      const box = await tile(text).boundingBox();
      return box.width * box.height;
    };
    assert.ok(Math.abs((await area("Shadow Atlas")) / (await area("Picture")) - 2) < 0.02);
    const legend = view().locator(".legend a", { hasText: "staging" }).locator(".swatch");
    assert.equal(await colorOf(tile("Readback")), await colorOf(legend));
    assert.notEqual(await colorOf(tile("Readback")), await colorOf(tile("Shadow Atlas")));
    const pool = rows().filter({ hasText: "Mesh Pool" });
    assert.equal(await pool.locator(".fill > a:not(.gap)").count(), 32);
    await tile("Tyre track *").waitFor();
    await follow("End");
    await sees("Nothing was allocated");
    await page.goto(`${url}#view=memory&from=${expected[0]}&at=${expected[1]}`);
    await sees("+640 KiB from");
    assert.deepEqual(await view().locator(".tile .name").allTextContents(), ["Tyre track *"]);
    // Links of the first release have a path and a moment, and no axis.
    await page.goto(`${url}#view=memory&moment=0&path=["Picture"]`);
    await tile("Readback").waitFor();
    assert.deepEqual(await firstCells(), ["Picture/Colour", "Picture/Readback"]);
    await page.goto(`${url}#view=memory&moment=1`);
    await sees("Nothing was allocated");
  },

  async engine() {
    await sees("Level::loadParticles, Level::loadMeshes");
    await follow("What grew");
    await sees("What grew", view().locator(".crumbs"));
    assert.match(await view().locator(".tree .rows .row").first().innerText(), /^texture\s+\+/);
    await follow("By caller");
    await tile("streamTerrain").waitFor();
    assert.equal(await tile("not bound").count(), 0, "what is not bound has no caller");
    assert.match(await tile("streamTerrain").locator(".tile-size").innerText(), /^\+/);

    await follow("Peak");
    await follow("By name");
    await view().locator(".tree .row", { hasText: "vertex" }).click();
    await sees("(vertex) from Level::loadParticles");
    assert.equal(await rows().count(), 4, "an unnamed part lists its own resources");
    await rows().first().click();
    const aside = page.locator("aside");
    assert.match(await aside.locator(".caller.owner").innerText(), /loadParticles/);
    assert.match(await aside.locator(".caller.wrapper").first().innerText(), /^vk::/);
    await page.keyboard.press("Escape");
    await aside.waitFor({ state: "hidden" });
    await drag(0, 0);
    await sees("No memory was held");
    await drag(0, 0.99);
    await sees(/: 0 B (became|stayed)/);
  },

  async engineWithoutFrames() {
    await tab("Frames");
    await sees("--frame-label 'Frame *'");
    await sees(/^[\d,.]+\/s$/);
    await tab("Timeline");
    const labels = await view().locator(".labels .name").allTextContents();
    assert.deepEqual(labels, ["Frame *", "Cull", "Water"]);
    await page.goto(`${url}#view=timeline&from=0&to=1000`);
    await sees(/\d threads? with no blocking call in this range/);
    await tab("Messages");
    await sees(/^at \d/);
    await sees("Gpu::createBuffer");
  },

  async narrowWindow() {
    await page.setViewportSize({ width: 1000, height: 700 });
    await page.goto(`${url}#view=objects&q=VkImage`);
    await sees("VkImageView", rows());
    assert.deepEqual(await cutTexts(".rows .row > :nth-child(2)"), [], "a type is never cut");
    const cut = await cutTexts(".rows .line > *");
    assert.ok(cut.includes("R8G8B8A8_UNORM"));
    assert.ok(!cut.some((text) => /\d+x\d+/.test(text)), "the format gives way to the extent");
    // A class is cut at its start, since a program's classes tend to begin alike.
    const cutClasses = await rows()
      .locator(".line > .lead")
      .evaluateAll((leads) =>
        leads
          .filter(
            (lead) =>
              lead.scrollWidth > lead.clientWidth && /^::/.test(lead.nextSibling.textContent),
          )
          .map((lead) => {
            const text = new Range();
            text.selectNodeContents(lead);
            return text.getBoundingClientRect().right - lead.getBoundingClientRect().right;
          }),
      );
    assert.ok(cutClasses.length && cutClasses.every((hidden) => hidden < 1), cutClasses.join());
    const brief = await page.evaluate(async () => {
      const { briefly } = await import("#viewer/format");
      return ["ge::Mesh::Mesh", "ge::Mesh::~Mesh", "ge::Mesh::MeshAt"].map(briefly);
    });
    assert.deepEqual(brief, ["Mesh()", "~Mesh()", "Mesh::MeshAt"]);
    await tab("Memory");
    await tile("texture").waitFor();
    assert.deepEqual(await cutTexts(".tile-size"), []);
  },

  async leakThatGrows() {
    const [leaks, growth] = [0, 1].map((index) => view().locator(".finding").nth(index));
    await sees("keeps growing", leaks.locator(".row", { hasText: "tile *" }));
    await sees("leaked", growth.locator(".row", { hasText: "tile *" }));
  },

  async moreGroups() {
    const more = view().locator(".finding details").first();
    await more.locator("summary").click();
    await more.getByRole("link").first().click();
    await page.locator("aside h2").waitFor();
    assert.ok(await more.evaluate((element) => element.open));
  },

  async gaps() {
    await page.goto(`${url}#view=memory&moment=1&list=gaps`);
    await sees("128 KiB freed, 120 KiB never used");
    const gaps = (await rows().allInnerTexts()).map((text) =>
      text.split("\n").slice(0, 2).join(" "),
    );
    assert.deepEqual(gaps, ["64.0 KiB first", "48.0 KiB second", "16.0 KiB first"]);
    await follow("Allocations");
    assert.match(
      await view().locator(".fill > .gap").first().getAttribute("title"),
      /first last lay here/,
    );
  },

  async refusal() {
    assert.match(
      await view().locator(".finding").first().innerText(),
      /^1,000 allocations refused/,
    );
    await follow("OUT_OF_DEVICE_MEMORY");
    await sees(/256 KiB in \d+ allocations?/);
  },

  async frames() {
    await page.keyboard.press("2");
    await sees(`${expected} frames`);
    await drag(10.5 / expected, 10.5 / expected);
    await sees("Frame 10 took");
    const panel = view().locator(".panel");
    await follow(/compiling VkPipeline "Water/, panel);
    await sees("VkPipeline", page.locator("aside"));
    await page.keyboard.press("Escape");
    await view().locator("canvas").press("ArrowRight");
    await sees("Frame 11 took");
    await view().getByLabel("Frame", { exact: true }).fill("20");
    await page.keyboard.press("Enter");
    await sees("It made 203 objects, and destroyed 203");
    await sees("Scratch *");
    await follow("Rock *", panel.locator("h3:has-text('It made') + div"));
    await sees(/^200 of/);
    await page.goto(`${url}#view=frames&frame=10`);
    await follow("On the timeline");
    await view().locator("canvas.timeline").waitFor();
    assert.match(await hoverUntil("compile Water"), /frames\.c:\d+/);
    await page.goto(`${url}#view=timeline&frame=${expected + 5}`);
    await sees("does not have that frame");
    await page.goto(`${url}#view=frames&frame=${expected - 1}&from=0&to=5`);
    await view().locator("canvas").press("ArrowRight");
    assert.equal(inRoute("frame"), String(expected - 1), "the keys stop at the last frame");
    assert.ok(await view().locator(".band").isHidden(), "it is outside the zoomed chart");
  },

  async automaticRegions() {
    const texts = await embedded("span_texts");
    const [begin, length] = (await embedded("spans")).find((span) => texts[span[2]][2]).slice(4);
    await page.goto(`${url}#view=timeline&from=${begin}&to=${begin + length}`);
    const name = await view().locator(".labels .automatic").first().innerText();
    assert.match(await hoverUntil(name), /added by --passes/);
  },

  async timeline() {
    await page.keyboard.press("4");
    await view().getByLabel("Frame", { exact: true }).fill("6");
    await page.keyboard.press("Enter");
    await page.waitForURL(/frame=6/);
    assert.match(await hoverUntil(/^Frame 6$/), /frame 6/);
    await page.goto(`${url}#view=timeline&from=${expected.begin}&to=${expected.begin + 8000}`);
    assert.match(await hoverUntil(/^pass$/), /7\.00 µs/);
    const width = () =>
      page.evaluate(() => {
        const route = new URLSearchParams(location.hash.slice(1));
        return route.get("to") - route.get("from");
      });
    await page.mouse.wheel(0, -400);
    await page.waitForURL((address) => !address.hash.includes(`from=${expected.begin}`));
    assert.ok((await width()) < 4000);
    const zoomed = page.url();
    await view().locator("canvas.timeline").press("ArrowLeft");
    await page.waitForURL((address) => address.href !== zoomed);
    await sees("p95");
    await page.goto(`${url}#view=frames&frame=6`);
    await sees("against their usual time");
    await sees("frame/pass");
  },

  async processes() {
    assert.equal(await page.locator("h1").innerText(), "scenarios, demo");
    await sees("4 processes", page.locator("header"));
    const processes = await embedded("processes");
    for (const index of [0, 2])
      await sees(
        `pid ${processes[index].pid}`,
        view().locator(".finding", { hasText: "groups keep growing" }),
      );
    // The last process has no frames.
    await page.goto(`${url}#view=objects&type=VkDevice`);
    await sees(/^4 of/);
    const created = await rows().locator("> :nth-child(6)").allTextContents();
    assert.match(created.join(), /^(0,){3}[\d.]+ \S*s$/);

    // A time alone chooses the process, and a click on its chart then stays with that one.
    const peak = (await embedded("memory")).find((layout) => layout.process === 1);
    await page.goto(`${url}#view=memory&at=${peak.at_ns}`);
    await sees("Peak");
    await drag(0, 0);
    await sees("No memory was held");
    assert.equal(await view().getByLabel("Process").inputValue(), "1");

    // Other processes have a frame 5 too, which the timeline must not stretch to.
    await page.goto(`${url}#view=timeline&frame=5`);
    await sees(/Not shown: 2 queues with no work/);

    const end = Math.max(...(await embedded("spans")).map((span) => span[4] + span[5]));
    const height = async () => (await view().locator("canvas.timeline").boundingBox()).height;
    await page.goto(`${url}#view=timeline&from=0&to=${end}`);
    await drawn();
    await view().getByText("with no work").waitFor({ state: "detached" });
    const whole = await height();
    await page.goto(`${url}#view=timeline&from=${end + 1}&to=${end + 2}`);
    await sees(/Not shown: 2 queues with no work/);
    assert.ok((await height()) < whole);
  },

  async crash() {
    assert.match(await view().locator(".card").first().innerText(), /^The device was lost/);
    assert.equal(
      await view().locator(".outline p", { hasText: "Water" }).locator(".badge").innerText(),
      "running",
    );
    await view().getByRole("link", { name: 'VkBuffer "Particles"' }).click();
    await sees("VkBuffer", page.locator("aside"));
  },

  async empty() {
    await sees(/^No errors(,| or) leaks/);
    await tab("Timeline");
    await sees("run --gpu-time");
    await tab("Frames");
    await sees("No frame has ended");
    await tab("Messages");
    await sees("run --validate");
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.getByRole("button", { name: "Light or dark" }).click();
    assert.notEqual(await background(), light);
    for (const key of ["objects", "frames", "memory", "timeline", "messages", "nothing"]) {
      await page.goto(
        `${url}#view=${key}&id=x9&sort=constructor&group=__proto__&moment=9&path=[&from=1&to=1e300&frame=-1&at=z`,
      );
      await view().waitFor();
    }
  },

  async foreignText() {
    for (const title of ["Objects", "Timeline", "Messages"]) {
      await tab(title);
      const shown = await view().textContent();
      for (const text of expected) assert.ok(shown.includes(text), `${title} lacks ${text}`);
    }
    await view().getByRole("searchbox").fill(expected[1]);
    await follow(expected[1]);
    for (const text of ["Earlier names", "interim", "Tags"])
      await sees(text, page.locator("aside"));
    await tab("Memory");
    await sees("__proto__");
    assert.equal(await page.locator("img, main script").count(), 0);
    assert.match(await page.title(), /gpunames$/);
  },

  async direct3d() {
    await sees(/leaked/);
    await view().getByRole("link", { name: expected.name }).click();
    await sees(expected.type, page.locator("aside"));
    await tab("Timeline");
    await sees("not timed on the GPU");
  },

  async large() {
    await tab("Objects");
    await sees(/200,000 of 200,0\d\d remaining objects/);
    await view().getByRole("grid").press("End");
    await sees("crate 19999");
    assert.ok((await rows().count()) < 100);
  },

  async live() {
    await sees("live", page.locator("header"));
    await page.keyboard.press("/");
    await page.keyboard.type("late");
    await sees("No object matches");
    console.log("watching");
    await sees("latecomer");
    assert.equal(await page.evaluate(() => document.activeElement.value), "late");
    await page.locator("header .badge").waitFor({ state: "detached" });
    await rows().getByText("leaked").waitFor();

    // Nothing changes now, so the page only asks whether anything has.
    const asked = [];
    page.on("request", (request) => asked.push(request.url().slice(url.length).split(".")[0]));
    while (!asked.join().includes("pulse,pulse,pulse")) {
      assert.ok(asked.length < 30, asked.join());
      await page.waitForRequest(/json/);
    }
    console.log("ended");
    await view().getByRole("searchbox").fill("second");
    await sees("second", rows());
  },

  async overviewComesFirst() {
    await sees("objects leaked");
    await view().locator("canvas.chart").waitFor();
    await page.keyboard.press("/");
    await sees("Reading the capture", page);
    releaseData();
    await rows().first().waitFor();
    assert.ok(
      await view()
        .getByRole("searchbox")
        .evaluate((box) => box === document.activeElement),
    );

    page.expectsFailures = true;
    await page.route(/\.json/, (route) => route.fulfill({ status: 503, body: "it has gone" }));
    await page.reload();
    await sees(/^it has gone$/, page.locator("main"));
  },

  async exactMoment() {
    const answer = page.waitForResponse(/memory.json/);
    await page.goto(`${url}#view=memory&at=${expected.at}`);
    assert.equal((await (await answer).json()).moments[0].bound, expected.bound);
    await view().getByText("The page has a moment every").waitFor({ state: "detached" });
  },

  async anyFrame() {
    const frame = await page.evaluate(async (isServed) => {
      const data = isServed
        ? await (await fetch("data.json")).json()
        : JSON.parse(document.getElementById("data").textContent);
      return data.frame_times[0].explained.findIndex(({ frame }, index) => frame !== index);
    }, expected);
    await page.goto(`${url}#view=frames&frame=${frame}`);
    await sees(
      expected ? "It made and destroyed nothing" : /This page explains \d+ of 3,000 frames/,
    );
  },
};

let releaseData;

/** What some cases need before their page is loaded. */
const preparations = {
  overviewComesFirst() {
    const released = new Promise((resolve) => (releaseData = resolve));
    return page.route(/data\.json/, (route) => released.then(() => route.continue()));
  },
};

await withBrowser(async (browser) => {
  for (const visit of JSON.parse(process.argv[2])) {
    [, url, expected] = visit;
    await withPage(browser, url, async (opened) => {
      page = opened;
      await preparations[visit[0]]?.();
      await page.goto(url);
      await view().waitFor();
      await cases[visit[0]]();
    });
  }
});
