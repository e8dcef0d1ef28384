"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// A cell's place in the order: its number, or Infinity if it has none.
function numberOf(cell) {
  const value = cell.classList.contains("left") ? NaN : parseFloat(cell.textContent.replace("≤", ""));
  return Number.isNaN(value) ? Infinity : value;
}

function sortBy(heading) {
  const table = heading.closest("table");
  const body = table.tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const keyed = Array.from(body.rows, (row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, number: numberOf(cell), text: cell.textContent };
  });
  keyed.sort((a, b) => sign * (a.number === b.number ? collator.compare(a.text, b.text) : a.number - b.number));
  body.replaceChildren(...keyed.map((k) => k.row));
}

function filter(listing, query) {
  const words = query.toLowerCase().split(/\s+/);
  const rows = listing.querySelector("tbody").rows;
  let shown = 0;
  for (const row of rows) {
    const text = Array.from(row.cells, (cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
    if (!row.hidden) shown++;
  }
  const all = rows.length + (rows.length === 1 ? " row" : " rows");
  listing.querySelector("output").textContent = shown === rows.length ? all : shown + " of " + all;
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
for (const listing of document.querySelectorAll(".listing")) {
  const input = listing.querySelector("input");
  input.addEventListener("input", () => filter(listing, input.value));
}
