for (const heading of document.querySelectorAll("thead th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const order = (first, second) => {
      const [a, b] = [first, second].map((row) => row.cells[heading.cellIndex]);
      const [hasA, hasB] = ["n" in a.dataset, "n" in b.dataset];
      if (hasA !== hasB) return hasA ? -1 : 1; // cells without a value stay last
      return direction * (hasA ? a.dataset.n - b.dataset.n : a.textContent.localeCompare(b.textContent));
    };
    body.append(...[...body.rows].sort(order));
  });
}
