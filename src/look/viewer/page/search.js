// The search box. It lists results while the user types; the arrow keys and Enter choose one.

import { element, length } from "./panel.js";

/** Milliseconds from a key to its search, so that quick typing shares one. */
const DELAY = 120;

export const whereabouts = (hit) => [hit.address, hit.postal_code, hit.town].filter(Boolean).join(", ");

export const kindOf = (hit) => (hit.subcategory ?? hit.category ?? hit.kind).replaceAll("_", " ");

/** `find(text)` promises the results, and `choose(hit)` is called with the one that is picked. */
export function watchSearch(input, list, { find, choose }) {
  let hits = [];
  let active = 0;
  let timer = null;
  /** Counts the searches, so that a slow answer cannot replace a later one. */
  let latest = 0;

  function show(found, remark) {
    hits = found;
    const item = (hit, index) => {
      const far = hit.distance_m === null ? "" : `, ${length(hit.distance_m)}`;
      const details = [whereabouts(hit), `${kindOf(hit)}${far}`].filter(Boolean).join(" · ");
      const properties = { id: `hit-${index}`, role: "option", onclick: () => pick(hit) };
      return element("li", properties, hit.name, element("div", { className: "quiet" }, details));
    };
    list.replaceChildren(...(remark ? [element("li", { className: "quiet" }, remark)] : hits.map(item)));
    list.hidden = !list.childElementCount;
    input.ariaExpanded = String(!list.hidden);
    activate(0);
  }

  function activate(index) {
    active = hits.length ? (index + hits.length) % hits.length : 0;
    hits.forEach((_, index) => (list.children[index].ariaSelected = String(index === active)));
    input.setAttribute("aria-activedescendant", hits.length ? `hit-${active}` : "");
  }

  function close() {
    clearTimeout(timer);
    [timer, latest] = [null, latest + 1];
    show([]);
  }

  function pick(hit) {
    close();
    choose(hit);
  }

  /** Resolves to whether its answer is the one shown. */
  async function search() {
    clearTimeout(timer);
    timer = null;
    const [own, text] = [++latest, input.value.trim()];
    const answered = (found) => [found, found.length ? null : "Nothing found"];
    const answer = text ? await find(text).then(answered, (error) => [[], error.message]) : [[]];
    if (own === latest) show(...answer);
    return own === latest;
  }

  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(search, DELAY);
    active = 0;
  };
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      activate(active + step);
    } else if (event.key === "Escape") {
      close();
    } else if (event.key === "Enter" && !event.isComposing) {
      // The list may still be that of an earlier text.
      if ((active > 0 || (await search())) && hits.length) pick(hits[active]);
    }
  };
}
