// A cell whose text is a plain number does not repeat it.
function numberIn(cell) {
  const text = cell.firstChild?.nodeType === Node.TEXT_NODE ? cell.firstChild.data.trim() : "";
  return Number(cell.dataset.n ?? (/^\d+(\.\d+)?$/.test(text) ? text : NaN));
}

for (const heading of document.querySelectorAll("thead th")) {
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
      return direction * (hasA ? x - y : a.textContent.localeCompare(b.textContent));
    };
    body.append(...[...body.rows].sort(order));
  });
}

for (const image of document.querySelectorAll("figure img")) {
  const link = Object.assign(document.createElement("a"), { href: image.src, download: "" });
  link.className = "downloads";
  link.textContent = "SVG";
  image.closest("figure").querySelector("figcaption").append(" ", link);
}

const choices = [...document.querySelectorAll(".switch input")];

function showView(view) {
  for (const choice of choices) choice.checked = choice.value === view;
  for (const block of document.querySelectorAll("[data-views]")) {
    block.hidden = !block.dataset.views.split(" ").includes(view);
  }
}

// A link may lead into a view that is hidden, or into a folded table.
function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const block = target?.closest("[data-views]");
  if (block?.hidden) showView(block.dataset.views.split(" ")[0]);
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}

if (choices.length) {
  document.querySelector(".switch").hidden = false;
  showView(choices[0].value);
}
for (const choice of choices) {
  choice.addEventListener("change", () => {
    // Keep the heading of the part being read where it is.
    const reading = [...document.querySelectorAll("h1, h2")].findLast((each) => each.getBoundingClientRect().top < innerHeight / 2);
    const top = reading?.getBoundingClientRect().top;
    showView(choice.value);
    if (reading) scrollBy(0, reading.getBoundingClientRect().top - top);
  });
}
addEventListener("hashchange", reveal);
reveal();
