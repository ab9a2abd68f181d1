// The files that the views start with.

type Vector = [number, number, number];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** A ringed planet's grey, from 0 to 1, at a place where its radius is 1. */
function planet(x: number, y: number): number {
  const [sun, pole]: Vector[] = [
    [-0.62, 0.5, 0.6],
    [-0.3, 0.89, 0.34],
  ];
  const ringInk = (radius: number): number =>
    radius < 1.3 || radius > 2.15 || Math.abs(radius - 1.85) < 0.04 ? 0 : 0.42 + 0.2 * Math.sin(17 * radius);
  const onRing: Vector = [x, y, -(pole[0] * x + pole[1] * y) / pole[2]];
  const onBall: Vector = [x, y, Math.sqrt(1 - x * x - y * y)];
  const ink = ringInk(Math.hypot(...onRing));
  if (ink > 0 && !(onBall[2] > onRing[2])) {
    const along = dot(onRing, sun);
    return along < 0 && dot(onRing, onRing) - along * along < 1 ? 0.1 : 1 - ink;
  }
  if (Number.isNaN(onBall[2])) return 1;
  return (0.08 + 0.85 * Math.max(0, dot(onBall, sun))) * (0.93 + 0.07 * Math.sin(19 * dot(onBall, pole)));
}

export async function photograph(): Promise<File> {
  const image = new ImageData(720, 540);
  for (let pixel = 0; pixel < image.width * image.height; pixel++) {
    const grey = 255 * planet(((pixel % image.width) - 360) / 160, (270 - Math.floor(pixel / image.width)) / 160);
    image.data.fill(grey, 4 * pixel, 4 * pixel + 3)[4 * pixel + 3] = 255;
  }
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return new File([await canvas.convertToBlob()], "planet.png");
}

/** A tube around a trefoil knot, at an angle along it and an angle around it. */
function tube(along: number, around: number): number[] {
  const [c2, s2, c3, s3] = [Math.cos(2 * along), Math.sin(2 * along), Math.cos(3 * along), Math.sin(3 * along)];
  const center = [(2 + c3) * c2, (2 + c3) * s2, s3];
  // The knot lies on a torus. These are that torus's normal, and the direction across the knot within it.
  const normal = [c3 * c2, c3 * s2, s3];
  const [level, upward] = [2 * (2 + c3), 3];
  const across = [-upward * s2 + level * s3 * c2, upward * c2 + level * s3 * s2, -level * c3];
  const [a, b] = [Math.cos(around), Math.sin(around) / Math.hypot(level, upward)];
  return center.map((value, axis) => value + 0.55 * (a * normal[axis] + b * across[axis]));
}

export async function knot(): Promise<File> {
  const [rings, sides] = [200, 24];
  const vertex = (ring: number, side: number): number => 1 + (ring % rings) * sides + (side % sides);
  const [vertices, faces]: string[][] = [[], []];
  for (let ring = 0; ring < rings; ring++) {
    for (let side = 0; side < sides; side++) {
      const position = tube((2 * Math.PI * ring) / rings, (2 * Math.PI * side) / sides);
      const corners = [vertex(ring, side), vertex(ring, side + 1), vertex(ring + 1, side + 1), vertex(ring + 1, side)];
      vertices.push(`v ${position.map((value) => value.toFixed(5)).join(" ")}\n`);
      faces.push(`f ${corners.join(" ")}\n`);
    }
  }
  return new File([...vertices, ...faces], "knot.obj");
}
