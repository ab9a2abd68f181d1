// What every view needs of the page.

export function find<T extends Element = HTMLElement>(selector: string): T {
  const element = document.querySelector<T>(selector);
  if (!element) throw new Error(`the page has no ${selector}`);
  return element;
}

export interface View {
  /** Makes the points for the current settings. The `signal` cancels it when they change. */
  update(signal: AbortSignal): Promise<void>;
  /** Paints the points that there are. */
  draw(): void;
  /** Takes a user's file, for the next update. */
  open?(file: File): void;
}

export interface Surface {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
}

/** Clears a canvas and gives it the screen's pixels. The context counts in CSS pixels. */
export function blank(canvas: HTMLCanvasElement): Surface {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  return { context, width, height };
}

/** As `blank`, but the context counts in a box of `size` with y upward, which is fitted into the middle. */
export function fitted(canvas: HTMLCanvasElement, size: number[], paper: string): CanvasRenderingContext2D {
  const { context, width, height } = blank(canvas);
  const scale = Math.min(width / size[0], height / size[1]);
  context.transform(scale, 0, 0, -scale, (width - scale * size[0]) / 2, (height + scale * size[1]) / 2);
  context.fillStyle = paper;
  context.fillRect(0, 0, size[0], size[1]);
  return context;
}

/** Paints a disk at each point. One by one is far quicker than one long path. */
export function dots(context: CanvasRenderingContext2D, points: ArrayLike<number>, radius: number, ink: string): void {
  context.fillStyle = ink;
  for (let index = 0; index < points.length; index += 2) {
    context.beginPath();
    context.arc(points[index], points[index + 1], radius, 0, 2 * Math.PI);
    context.fill();
  }
}

export function say(status: string): void {
  find("#status").textContent = status;
}

export function complain(error: unknown): void {
  find("#error").textContent = error instanceof Error ? error.message : String(error);
  if (error) find("#error").scrollIntoView({ block: "nearest" });
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
