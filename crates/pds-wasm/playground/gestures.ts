// Dragging, pinching, the wheel and the keyboard, as two movements.

export interface Movements {
  /** In CSS pixels, with y downward. */
  drag(dx: number, dy: number): void;
  /** Above 1 is closer. The place to zoom on is in CSS pixels from the canvas's middle. */
  zoom?(factor: number, x: number, y: number): void;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };
const ARROW_PIXELS = 60;
/** The pixels in each unit of a wheel's `deltaMode`: a pixel, a line and a page. */
const WHEEL_UNITS = [1, 30, 300];
/** Scrolling this many pixels doubles the scale. A pinch on a touchpad arrives as a wheel with Ctrl, in smaller steps. */
const [SCROLL_PIXELS, PINCH_PIXELS] = [600, 100];

export function listen(canvas: HTMLCanvasElement, { drag, zoom }: Movements): void {
  const pointers = new Map<number, PointerEvent>();
  const apart = (a: PointerEvent, b: PointerEvent): number => Math.hypot(a.x - b.x, a.y - b.y) || 1;
  const zoomAt = (factor: number, x: number, y: number): void => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    zoom?.(factor, x - left - width / 2, y - top - height / 2);
  };
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  });
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    pointers.set(event.pointerId, event);
    drag((event.x - before.x) / pointers.size, (event.y - before.y) / pointers.size);
    if (other) zoomAt(apart(event, other) / apart(before, other), (event.x + other.x) / 2, (event.y + other.y) / 2);
  });
  canvas.addEventListener("wheel", (event) => {
    if (!zoom) return;
    event.preventDefault();
    const pixels = event.deltaY * WHEEL_UNITS[event.deltaMode];
    zoomAt(2 ** (-pixels / (event.ctrlKey ? PINCH_PIXELS : SCROLL_PIXELS)), event.x, event.y);
  });
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) drag(ARROW_PIXELS * ARROWS[event.key][0], ARROW_PIXELS * ARROWS[event.key][1]);
    else if (event.key in ZOOMS) zoom?.(ZOOMS[event.key], 0, 0);
    else return;
    event.preventDefault();
  });
}
