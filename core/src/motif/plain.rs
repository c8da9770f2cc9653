//! Structs that an arena can hold.

/// Declares a struct of plain numbers and makes it `Pod`. It compiles only if that is sound.
macro_rules! plain {
    ($(#[$doc:meta])* $vis:vis struct $name:ident {
        $($(#[$field_doc:meta])* $field_vis:vis $field:ident: $type:ty,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        #[repr(C)]
        $vis struct $name {
            $($(#[$field_doc])* $field_vis $field: $type,)+
        }

        const _: () = assert!(size_of::<$name>() == 0 $(+ size_of::<$type>())+);
        // SAFETY: every field is `Pod`, so zero is a value of it.
        unsafe impl bytemuck::Zeroable for $name where $($type: bytemuck::Pod,)+ {}
        // SAFETY: every field is `Pod`, and the assertion above leaves no room for padding.
        unsafe impl bytemuck::Pod for $name where $($type: bytemuck::Pod,)+ {}
    };
}

pub(super) use plain;
