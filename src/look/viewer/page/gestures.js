// Turns mouse, touch and keys into moves and clicks.

/** A press that strays fewer pixels than this is a click. */
const CLICK_SLACK = 5;
const KEY_STEP = 120;
const KEYS = {
  ArrowLeft: [KEY_STEP, 0, 1],
  ArrowRight: [-KEY_STEP, 0, 1],
  ArrowUp: [0, KEY_STEP, 1],
  ArrowDown: [0, -KEY_STEP, 1],
  "+": [0, 0, 2],
  "=": [0, 0, 2],
  "-": [0, 0, 0.5],
};

const pixelOf = (event) => [event.clientX, event.clientY];
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** Calls `move(from, to, factor)`, `click(pixel)` and `hover(pixel)`. */
export function watchGestures(surface, { move, click, hover }) {
  const pressed = new Map();
  let dragging = false;

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    dragging = pressed.size > 1;
  });

  surface.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (from && (dragging || distance(from, to) >= CLICK_SLACK)) {
      dragging = true;
      surface.classList.add("dragging");
      pressed.set(event.pointerId, to);
      const other = [...pressed.values()].find((pixel) => pixel !== to);
      if (!other) move(from, to, 1);
      else move(middle(from, other), middle(to, other), (distance(to, other) + 1) / (distance(from, other) + 1));
    }
    hover(to);
  });

  for (const type of ["pointerup", "pointercancel"]) {
    surface.addEventListener(type, (event) => {
      surface.classList.remove("dragging");
      if (pressed.delete(event.pointerId) && !dragging && type === "pointerup") click(pixelOf(event));
    });
  }

  const zoomByWheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 40;
    move(pixelOf(event), pixelOf(event), 2 ** (-pixels / 240));
  };
  surface.addEventListener("wheel", zoomByWheel, { passive: false });

  surface.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const [right, down, factor] = KEYS[event.key];
    const [x, y] = [surface.clientWidth / 2, surface.clientHeight / 2];
    move([x, y], [x + right, y + down], factor);
  });
}
