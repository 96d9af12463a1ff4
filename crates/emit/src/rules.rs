//! The rules of the data types and the management frames.

crate::fault::declare_rules! {
    RECORD_FITS = "record-fits", "1", "Every field, record and table lies inside the frame that holds it.";
    RESERVED_BITS = "reserved-bits", "1", "Reserved bits and bytes are 0.";
}
