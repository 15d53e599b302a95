// The filters of the scan page. The page is whole without their script, so they show only once it runs.

import type { Item } from "../../engine/findings/item.js";
import { FACETS } from "./finding.js";
import { markup, type Markup } from "./markup.js";

export function filterForm(items: readonly Item[]): Markup {
  const selects = Object.entries(FACETS).map(([name, valueOf]) => {
    const values = [...new Set(items.map(({ finding }) => valueOf(finding)))].sort();
    return markup`<label>${name.charAt(0).toUpperCase()}${name.slice(1)}
      <select name="${name}"><option value="">all</option>${values.map((value) => markup`<option>${value}</option>`)}</select>
    </label>`;
  });
  return markup`<form role="search" hidden>
      <label>Search (press /)<input type="search" name="words" placeholder="path, function or message"></label>
      ${selects}
      <button type="button" name="fold">Close all</button>
    </form>
    <p class="quiet" role="status"></p>`;
}

export const FILTER_SCRIPT = String.raw`
const form = document.querySelector("form");
const { words, fold } = form.elements;
const cards = Array.from(document.querySelectorAll(".finding"), (card) => ({
  card,
  text: (card.querySelector("summary").textContent + " " + card.querySelector("p").textContent).toLowerCase(),
}));

function filter() {
  const terms = words.value.toLowerCase().split(/\s+/);
  const chosen = [...form.querySelectorAll("select")].filter(({ value }) => value);
  let shown = 0;
  for (const { card, text } of cards) {
    const fits = chosen.every(({ name, value }) => card.dataset[name] === value) && terms.every((term) => text.includes(term));
    if (card.hidden === fits) card.hidden = !fits;
    shown += fits;
  }
  document.querySelector("[role=status]").textContent =
    "Showing " + shown.toLocaleString("en") + " of " + cards.length.toLocaleString("en");
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
fold.addEventListener("click", () => {
  const open = fold.textContent === "Open all";
  for (const { card } of cards) card.open = open;
  fold.textContent = open ? "Close all" : "Open all";
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === words || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  words.focus();
});
// A browser restores the form's values on reload, after this script has run.
addEventListener("pageshow", filter);
form.hidden = false;
`;
