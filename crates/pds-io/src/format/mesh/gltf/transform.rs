//! Where a glTF node puts its mesh.

use super::object::Object;
use crate::error::Result;

type Vector = [f64; 3];

/// An affine map: the images of the three axes and of the origin.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Transform {
    axes: [Vector; 3],
    origin: Vector,
}

impl Transform {
    pub(super) const IDENTITY: Self =
        Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    /// A node's own transform, from its matrix or its three parts.
    pub(super) fn of(node: Object<'_>) -> Result<Self> {
        if node.get("matrix").is_some() {
            let matrix = node.numbers("matrix", [0.0; 16])?;
            let column = |n: usize| [0, 1, 2].map(|row| matrix[4 * n + row]);
            return Ok(Self { axes: [0, 1, 2].map(column), origin: column(3) });
        }
        Ok(Self::from_parts(
            node.numbers("translation", [0.0; 3])?,
            node.numbers("rotation", [0.0, 0.0, 0.0, 1.0])?,
            node.numbers("scale", [1.0; 3])?,
        ))
    }

    /// Scales, turns by a quaternion, and then moves.
    pub(super) fn from_parts(origin: Vector, [x, y, z, w]: [f64; 4], scale: Vector) -> Self {
        // A quaternion of a few digits is not quite of unit length.
        let s = 2.0 / (x * x + y * y + z * z + w * w);
        let turned = [
            [1.0 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)],
            [s * (x * y - z * w), 1.0 - s * (x * x + z * z), s * (y * z + x * w)],
            [s * (x * z + y * w), s * (y * z - x * w), 1.0 - s * (x * x + y * y)],
        ];
        Self { axes: [0, 1, 2].map(|a| turned[a].map(|value| value * scale[a])), origin }
    }

    /// The map that applies `inner` and then this one.
    pub(super) fn after(&self, inner: &Self) -> Self {
        let axes = inner.axes.map(|axis| combine(&self.axes, axis));
        Self { axes, origin: self.place(inner.origin) }
    }

    pub(super) fn place(&self, point: Vector) -> Vector {
        let moved = combine(&self.axes, point);
        [0, 1, 2].map(|a| moved[a] + self.origin[a])
    }

    /// The unit normal that a normal becomes. It stays upright on a stretched surface.
    pub(super) fn turn_normal(&self, normal: Vector) -> Vector {
        let [x, y, z] = self.axes;
        let turned = combine(&[cross(y, z), cross(z, x), cross(x, y)], normal);
        let length = dot(turned, turned).sqrt();
        turned.map(|value| value / if self.mirrors() { -length } else { length })
    }

    /// Whether it reverses the winding of faces.
    pub(super) fn mirrors(&self) -> bool {
        let [x, y, z] = self.axes;
        dot(cross(x, y), z) < 0.0
    }
}

fn combine(axes: &[Vector; 3], weights: Vector) -> Vector {
    [0, 1, 2].map(|a| dot(axes.map(|axis| axis[a]), weights))
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}
