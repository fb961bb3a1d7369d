"use strict";
{
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  // Case, accents and the Turkish dotless i are ignored, so that any keyboard finds any name.
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ı", "i");

  const sortKey = (cell) => {
    if ("order" in cell.dataset) return Number(cell.dataset.order);
    return cell.classList.contains("n") ? "" : cell.textContent;
  };

  const sortBy = (table, heading) => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = [...table.tBodies[0].rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
    keyed.sort(([a], [b]) => {
      // Blanks stay last in both directions.
      if (a === "" || b === "") return (a === "") - (b === "");
      return sign * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));
    });
    table.tBodies[0].append(...keyed.map(([, row]) => row));
  };

  const filter = (box, query) => {
    const words = folded(query).split(/\s+/).filter(Boolean);
    const rows = [...box.querySelector("tbody").rows];
    for (const row of rows) {
      const text = folded([...row.cells].map((cell) => cell.textContent).join(" "));
      row.hidden = !words.every((word) => text.includes(word));
    }
    const count = box.querySelector("output");
    count.textContent = words.length ? count.dataset.text.replace("#", rows.filter((row) => !row.hidden).length) : "";
  };

  for (const box of document.querySelectorAll(".table.sortable")) {
    const table = box.querySelector("table");
    for (const heading of table.tHead.rows[0].cells) {
      // Not a <button>: Chromium leaves those blank in a header that is repeated in print.
      const button = Object.assign(document.createElement("span"), { role: "button", tabIndex: 0 });
      button.append(...heading.childNodes);
      heading.append(button);
      heading.addEventListener("click", () => sortBy(table, heading));
      button.addEventListener("keydown", (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        sortBy(table, heading);
      });
    }
    const search = box.querySelector(".search");
    if (search) {
      search.hidden = false;
      search.addEventListener("input", (event) => filter(box, event.target.value));
    }
  }
}
