const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const topOf = (element) => element.getBoundingClientRect().top;
const bar = document.querySelector(".switch");
const barHeight = () => bar?.offsetHeight ?? 0;

// Sorting

// A cell whose text is a plain number does not repeat it.
function numberIn(cell) {
  const text = cell.firstChild?.nodeType === Node.TEXT_NODE ? cell.firstChild.data.trim() : "";
  return Number(cell.dataset.n ?? (/^\d+(\.\d+)?$/.test(text) ? text : NaN));
}

// The numbers inside two texts compare by value, so "10,000 draws" comes before "1,000,000 draws".
function compareTexts(first, second) {
  const [a, b] = [first, second].map((text) => text.split(/(\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?)/));
  const value = (digits) => Number(digits.replaceAll(",", ""));
  for (let place = 0; place < Math.min(a.length, b.length); place++) {
    const isNumber = place % 2 === 1;
    const order = isNumber ? value(a[place]) - value(b[place]) : a[place].localeCompare(b[place]);
    if (order) return order;
  }
  return a.length - b.length;
}

for (const heading of all("thead th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const order = (first, second) => {
      const [a, b] = [first, second].map((row) => row.cells[heading.cellIndex]);
      const [x, y] = [a, b].map(numberIn);
      const [hasA, hasB] = [!Number.isNaN(x), !Number.isNaN(y)];
      if (hasA !== hasB) return hasA ? -1 : 1; // cells without a value stay last
      return direction * (hasA ? x - y : compareTexts(a.textContent, b.textContent));
    };
    body.append(...[...body.rows].sort(order));
  });
}

// Links to the pictures

for (const figure of all("figure")) {
  const links = Object.assign(document.createElement("span"), { className: "pictures", textContent: "Download:" });
  all(".scroll > a", figure).forEach((panel, place) => {
    const textContent = panel.dataset.title ? `${panel.dataset.title} (SVG)` : "SVG";
    links.append(place ? " · " : " ", Object.assign(document.createElement("a"), { href: panel.href, download: "", textContent }));
  });
  figure.querySelector("figcaption").append(" ", links);
}

// Headings and shapes that stay in view

const tables = all("table");

// A table that is wider than the page scrolls in a box. Its headings stick to that box, so they must be moved by hand.
function placeHeadings() {
  for (const table of tables.filter((each) => each.offsetParent)) {
    const box = table.parentNode;
    const top = box.classList.contains("fits") ? barHeight() : Math.max(0, barHeight() - topOf(box));
    table.tHead.style.setProperty("--headings-top", `${top}px`);
  }
}

function fitTables() {
  for (const table of tables.filter((each) => each.offsetParent)) {
    const box = table.parentNode;
    box.classList.toggle("fits", table.offsetWidth <= box.clientWidth);
    const [first, second = 0] = all("th.key", table).map((key) => key.getBoundingClientRect().width);
    const leavesRoom = first + second < 0.6 * box.clientWidth;
    table.style.setProperty("--second-key-left", leavesRoom ? `${first}px` : "auto");
  }
  placeHeadings();
}

addEventListener("scroll", placeHeadings, { passive: true });
addEventListener("resize", fitTables);
for (const folded of all("details")) folded.addEventListener("toggle", fitTables);

// The switch of languages. The address holds the choice, as ?language=compiled.

const choices = all(".switch input");
const linkTarget = () => document.getElementById(decodeURIComponent(location.hash.slice(1)));

function showView(view) {
  for (const choice of choices) choice.checked = choice.value === view;
  for (const block of all("[data-views]")) block.hidden = !block.dataset.views.split(" ").includes(view);
  fitTables();
}

function chooseView(view) {
  showView(view);
  const address = new URL(location);
  address.searchParams.set("language", view);
  if (linkTarget()?.closest("[hidden]")) address.hash = ""; // it would undo the choice at the next visit
  history.replaceState(null, "", address);
}

// A link may lead into a view that is hidden, or into a folded table.
function followAddress() {
  if (choices.length) {
    const wanted = new URLSearchParams(location.search).get("language");
    showView((choices.find((choice) => choice.value === wanted) ?? choices[0]).value);
  }
  const target = linkTarget();
  const hidden = choices.length && target?.closest("[data-views][hidden]");
  const folded = target?.closest("details:not([open])");
  if (hidden) chooseView(hidden.dataset.views.split(" ")[0]);
  if (folded) folded.open = true;
  if (hidden || folded) target.scrollIntoView();
}

function isInView(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > barHeight() && top < innerHeight;
}

function sectionOf(block) {
  return all("h2").findLast((heading) => heading.compareDocumentPosition(block) & Node.DOCUMENT_POSITION_FOLLOWING);
}

// What stands for a row or a block in the view that is now shown: the same row, the same kind of block, or the section.
function counterpart(element) {
  const block = element.closest("[data-views]");
  if (!block?.hidden) return element;
  const section = sectionOf(block);
  const shown = all(`${block.tagName}[data-views]:not([hidden])`).find((each) => sectionOf(each) === section);
  if (!shown || element === block) return shown ?? section;
  const shapes = (row) => all(".key", row).map((key) => key.textContent).join();
  return all("tbody tr", shown).find((row) => shapes(row) === shapes(element)) ?? shown;
}

for (const choice of choices) {
  choice.addEventListener("change", () => {
    const candidates = [...all("h1"), ...all("tbody tr"), ...all("main > *")];
    const reading = candidates.find(isInView) ?? document.body;
    const top = topOf(reading);
    chooseView(choice.value);
    scrollBy(0, topOf(counterpart(reading)) - top);
    placeHeadings();
  });
}

if (bar) bar.hidden = false;
addEventListener("popstate", followAddress);
fitTables();
followAddress();
