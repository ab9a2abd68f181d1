//! Keeping the code for the plane and space in this library.
//!
//! A generic function is compiled in the crate that names its dimension, with that crate's
//! settings. The statics made here name 2 and 3, so those are compiled once, and optimised
//! whenever this library is.

use std::any::Any;

/// `$function` for the dimension `$D`, as a pointer of the type `$pointer<$D>`.
macro_rules! compiled {
    ($function:expr => $pointer:ident<$D:ident>) => {{
        static PLANE: $pointer<2> = $function;
        static SPACE: $pointer<3> = $function;
        let function: $pointer<$D> = if const { $D == 2 } {
            $crate::compiled::same(&PLANE)
        } else if const { $D == 3 } {
            $crate::compiled::same(&SPACE)
        } else {
            $function
        };
        function
    }};
}

pub(crate) use compiled;

/// `value` under the generic name of its own type.
pub(crate) fn same<T: Copy + 'static>(value: &dyn Any) -> T {
    match value.downcast_ref() {
        Some(&value) => value,
        None => unreachable!("the caller has compared the dimensions"),
    }
}
