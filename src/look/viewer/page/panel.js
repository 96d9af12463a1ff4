// The side panel. All that comes from the image enters the page as a text node, never as markup.

/** A table grows by this many rows at a time. */
const PAGE_ROWS = 300;

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const number = (value) => Math.round(value).toLocaleString("en");

export const length = (metres) => (metres < 1000 ? `${number(metres)} m` : `${+(metres / 1000).toFixed(1)} km`);

function duration(seconds) {
  if (seconds < 60) return `${number(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function table({ id, title, columns, rows }) {
  // A row of one cell is a heading across the table.
  const style = (cells) => (cells.length === 1 ? { colSpan: columns.length, className: "heading" } : {});
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, style(cells), cell)));
  const body = element("tbody");
  const more = element("button", {}, "Show more");
  more.onclick = () => {
    const shown = body.childElementCount;
    body.append(...rows.slice(shown, shown + PAGE_ROWS).map((cells) => row("td", cells)));
    more.hidden = body.childElementCount === rows.length;
  };
  more.onclick();
  const summary = element("summary", {}, `${title} `, element("span", { className: "quiet" }, number(rows.length)));
  const head = element("thead", {}, row("th", columns));
  return element("details", { id }, summary, element("table", {}, head, body), more);
}

export function parcelDetails({ title, facts, tables }) {
  const pairs = facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  return [element("h2", {}, title), element("dl", {}, ...pairs), ...tables.map(table)];
}

export function routeDetails({ distance_m, duration_s, steps }) {
  const items = steps.map((step) => {
    const far = step.distance_m > 0 ? ` ${length(step.distance_m)}` : "";
    return element("li", {}, step.instruction, element("span", { className: "quiet" }, far));
  });
  return [element("h2", {}, `${length(distance_m)}, ${duration(duration_s)}`), element("ol", { id: "steps" }, ...items)];
}

export const message = (title, text) => [element("h2", {}, title), element("p", {}, text)];
