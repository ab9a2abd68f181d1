// Dragging, pinching, the wheel and the keyboard, as two movements.

export interface Movements {
  /** In CSS pixels, with y downward. */
  drag(dx: number, dy: number): void;
  /** Above 1 is closer. */
  zoom?(factor: number): void;
}

const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };
const ARROW_PIXELS = 60;

export function listen(canvas: HTMLCanvasElement, { drag, zoom }: Movements): void {
  const pointers = new Map<number, PointerEvent>();
  const apart = (a: PointerEvent, b: PointerEvent): number => Math.hypot(a.x - b.x, a.y - b.y) || 1;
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
    if (other) zoom?.(apart(event, other) / apart(before, other));
  });
  canvas.addEventListener("wheel", (event) => {
    if (!zoom) return;
    event.preventDefault();
    zoom(event.deltaY === 0 ? 1 : 1.08 ** -Math.sign(event.deltaY));
  });
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) drag(ARROW_PIXELS * ARROWS[event.key][0], ARROW_PIXELS * ARROWS[event.key][1]);
    else if (event.key in ZOOMS) zoom?.(ZOOMS[event.key]);
    else return;
    event.preventDefault();
  });
}
