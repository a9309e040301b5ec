// Opens each report that scripts/test-pages wrote, in a frame of each screen's size, and writes what
// does not hold into the element "findings".
"use strict";

const screens = [[1280, 800], [390, 844]];

// `first` must be visible without scrolling, and `shown` without opening anything.
const reports = {
  verify: {first: ["All 4 cases pass.", "Contents"], shown: ["target: ", "0.625", "balance heuristic"]},
  failing: {first: ["Of 2 cases, 1 fails, 1 passes.", "R3 > 1", "the left side is"], shown: ["<b>an_"]},
  exact: {first: ["The least exact variance is", "∞ (R1"], shown: ["infinite", "proposals:"]},
  run: {first: ["The simulated variance is"], shown: ["effective sample size"]},
  check: {first: ["The data pass as N3 on steps-two."], shown: ["0.08", "bounded-variance"]},
  sweep: {first: ["R3/N3 passes 2, rising at mu = 1."], shown: ["A ring marks a root"]},
  probe: {first: ["Refuted at N = 3.", "R2-ge-R3-at-3.yaml"], shown: ["mislab verify probe/"]},
  reproduce: {first: ["1 differs.", "the published figure lies", "mu^2/4"], shown: ["matches"]},
};

const failures = [];
let assertions = 0;

function inspect(name, frame) {
  const page = frame.contentDocument;
  const {innerWidth: width, innerHeight: height} = frame.contentWindow;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const expect = (holds, what) => {
    assertions++;
    if (!holds) failures.push(`${name}, at ${width} pixels: ${what}`);
  };
  const isAcross = (box) => box.width > 0 && box.left >= 0 && box.right <= width;

  // The boxes of every place at which the text is drawn.
  const boxesOf = (text) => {
    const boxes = [];
    const walker = page.createTreeWalker(page.body, NodeFilter.SHOW_TEXT);
    for (let node; (node = walker.nextNode());) {
      const start = node.data.indexOf(text);
      if (start >= 0 && node.parentElement.checkVisibility()) {
        const range = page.createRange();
        range.setStart(node, start);
        range.setEnd(node, start + text.length);
        boxes.push(range.getBoundingClientRect());
      }
    }
    return boxes.filter(isAcross);
  };

  for (const text of reports[name].first) {
    expect(boxesOf(text).some((box) => box.bottom <= height), `"${text}" is not on the first screen`);
  }
  for (const text of reports[name].shown) {
    expect(boxesOf(text).length > 0, `"${text}" is not visible`);
  }

  all("details").forEach((folded) => (folded.open = true));
  expect(page.documentElement.scrollWidth <= width, "the page scrolls sideways");
  expect(all("td").length > 0, "there is no table");
  for (const cell of all("td:not(:empty)")) {
    expect(isAcross(cell.getBoundingClientRect()) && cell.scrollWidth <= cell.clientWidth + 1,
           `the cell "${cell.textContent}" lies off the screen`);
  }
  for (const image of all("img")) {
    const box = image.getBoundingClientRect();
    expect(image.naturalWidth > 0 && isAcross(box) && box.width > 300, `"${image.alt}" is not drawn`);
    expect(/^Plot of .+ against .+[0-9∞]/.test(image.alt), `"${image.alt}" describes nothing`);
  }
  for (const link of all("a[href^='#']")) {
    const target = page.getElementById(link.hash.slice(1));
    expect(target?.textContent.startsWith(link.textContent), `the link to ${link.hash} leads elsewhere`);
  }
}

const frames = Object.keys(reports).flatMap((name) =>
  screens.map(([width, height]) => {
    const frame = Object.assign(document.createElement("iframe"), {src: `${name}/index.html`, width, height});
    return [name, document.body.appendChild(frame)];
  }));

window.addEventListener("load", () => {
  for (const [name, frame] of frames) {
    try {
      inspect(name, frame);
    } catch (error) {
      failures.push(`${name}: ${error}`);
    }
  }
  document.getElementById("findings").textContent =
    failures.length > 0 ? failures.slice(0, 40).join("\n") : `All ${assertions} assertions hold.`;
});
