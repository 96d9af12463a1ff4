//! Sizes as people write and read them.

use std::fmt;
use std::str::FromStr;

const UNITS: [&str; 5] = ["B", "KiB", "MiB", "GiB", "TiB"];

/// A number of bytes, written like `512M` or `1.5GiB`. Units are powers of 1024.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ByteSize(pub(crate) u64);

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("a size is a number of bytes or a number with K, M, G or T, such as 512M or 1.5G")]
pub(crate) struct MalformedSize;

impl FromStr for ByteSize {
    type Err = MalformedSize;

    fn from_str(text: &str) -> Result<Self, MalformedSize> {
        let text = text.trim().to_ascii_lowercase();
        let digits = text.find(|c: char| !c.is_ascii_digit() && c != '.');
        let (number, unit) = text.split_at(digits.unwrap_or(text.len()));
        let power = match unit.trim_start() {
            "" | "b" => 0,
            "k" | "kb" | "kib" => 1,
            "m" | "mb" | "mib" => 2,
            "g" | "gb" | "gib" => 3,
            "t" | "tb" | "tib" => 4,
            _ => return Err(MalformedSize),
        };
        let bytes = number.parse::<f64>().map_err(|_| MalformedSize)? * 1024_f64.powi(power);
        if bytes >= u64::MAX as f64 {
            return Err(MalformedSize);
        }
        Ok(Self(bytes as u64))
    }
}

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
        let decimals = usize::from(power > 0);
        let number = self.0 as f64 / 1024_f64.powi(power as i32);
        f.pad(&format!("{number:.decimals$} {}", UNITS[power]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_powers_of_1024_in_any_spelling() {
        for text in ["512M", "512m", "512 MiB", "512MB", "0.5G", "536870912"] {
            assert_eq!(text.parse(), Ok(ByteSize(512 << 20)), "{text}");
        }
    }

    #[test]
    fn what_is_no_size_is_refused() {
        for text in ["", "M", "-1G", "1,5G", "5 bananas", "99999999T"] {
            assert_eq!(text.parse::<ByteSize>(), Err(MalformedSize), "{text}");
        }
    }

    #[test]
    fn a_size_is_shown_in_its_largest_unit() {
        let shown = [0, 1023, 1536, 5 << 30].map(|bytes| ByteSize(bytes).to_string());
        assert_eq!(shown, ["0 B", "1023 B", "1.5 KiB", "5.0 GiB"]);
    }
}
