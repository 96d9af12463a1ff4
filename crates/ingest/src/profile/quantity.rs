//! Speeds, sizes, weights and durations as sources write them.

/// The number that a text starts with, and the rest without the space before it.
fn leading_number(text: &str) -> Option<(f64, &str)> {
    let is_part = |c: char| c.is_ascii_digit() || c == '.';
    let (number, rest) = text.split_at(text.find(|c| !is_part(c)).unwrap_or(text.len()));
    Some((number.parse().ok()?, rest.trim_start()))
}

/// In km/h. The 0 that layers use for unknown is none.
pub(super) fn speed(text: &str) -> Option<u8> {
    let (number, unit) = leading_number(text.trim_start())?;
    let factor = match unit.get(..3) {
        Some(unit) if unit.eq_ignore_ascii_case("mph") => 1.609_344,
        Some(unit) if unit.eq_ignore_ascii_case("kno") => 1.852,
        _ => 1.0,
    };
    Some((number * factor).round())
        .filter(|speed| (1.0..=250.0).contains(speed))
        .map(|speed| speed as u8)
}

/// What a pattern such as `< 1.8 m` measures in.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Metres,
    Tonnes,
}

impl Unit {
    /// A bare number is in this unit already; 0 stands for unknown.
    pub fn read(self, text: &str) -> Option<f64> {
        const FOOT: f64 = 0.3048;
        let text = text.to_ascii_lowercase();
        // In pounds and kilograms a comma parts thousands, as does a point before three digits.
        let is_small_unit = text.contains("lb") || text.contains("kg");
        let is_grouped =
            |(_, rest): (&str, &str)| rest.find(|c: char| !c.is_ascii_digit()) == Some(3);
        let text = match is_small_unit {
            true if text.split_once('.').is_some_and(is_grouped) => text.replace(['.', ','], ""),
            true => text.replace(',', ""),
            false => text.replace(',', "."),
        };
        let (number, unit) = leading_number(&text)?;
        let amount = match (self, unit) {
            (_, "") | (Self::Metres, "m") | (Self::Tonnes, "t" | "ton" | "tons" | "tonnes") => {
                number
            }
            (Self::Metres, "cm") => number / 100.0,
            (Self::Metres, "yd") => number * 3.0 * FOOT,
            (Self::Metres, "in" | "\"") => number * FOOT / 12.0,
            (Self::Metres, _) => {
                let rest = ["'", "feet", "ft"]
                    .iter()
                    .find_map(|feet| unit.strip_prefix(feet))?;
                let inches = leading_number(rest.trim_start()).map_or(0.0, |inches| inches.0);
                (number + inches / 12.0) * FOOT
            }
            (Self::Tonnes, "kg") => number / 1000.0,
            (Self::Tonnes, "lb" | "lbs") => number * 0.000_453_592,
            (Self::Tonnes, "st") => number * 0.907_185,
            (Self::Tonnes, "lt") => number * 1.016_047,
            (Self::Tonnes, _) => return None,
        };
        (amount > 0.0).then_some(amount)
    }
}

/// The seconds in `01:30`, `01:30:00`, `90`, `1 h 30 min` or `PT1H30M`.
pub(super) fn duration(text: &str) -> Option<f64> {
    let mut seconds = 0.0;
    if text.contains(':') {
        let mut units = [3600.0, 60.0, 1.0].into_iter();
        for part in text.split(':') {
            seconds += f64::from(part.trim().parse::<u16>().ok()?) * units.next()?;
        }
    } else {
        let text = text.to_ascii_lowercase();
        let mut rest = text.trim_start_matches(['p', 't']);
        while !rest.is_empty() {
            let (number, unit) = leading_number(rest)?;
            seconds += number
                * match unit.chars().next() {
                    Some('d') => 86_400.0,
                    Some('h') => 3600.0,
                    Some('m') | None => 60.0,
                    Some('s') => 1.0,
                    Some(_) => return None,
                };
            rest = unit.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ');
        }
    }
    (seconds > 0.0).then_some(seconds)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_limits_are_read_in_each_unit() {
        let read = ["50", "30 mph", "30MPH", "10 knots"].map(speed);
        assert_eq!(read, [50, 48, 48, 19].map(Some));
        assert_eq!(["none", "0", "999", ""].map(speed), [None; 4]);
    }

    #[test]
    fn sizes_and_weights_are_read_in_each_unit() {
        let hundredths = |unit: Unit, text| unit.read(text).map(|it| (it * 100.0).round() as u32);
        for (text, centimetres) in [
            ("2", 200),
            ("1,8 m", 180),
            ("190cm", 190),
            ("6'6\"", 198),
            ("7 ft", 213),
        ] {
            assert_eq!(hundredths(Unit::Metres, text), Some(centimetres), "{text}");
        }
        for (text, expected) in [
            ("3.5", 350),
            ("800 kg", 80),
            ("3.500 kg", 350),
            ("3500.0 kg", 350),
            ("1 ton", 100),
            ("10,000 lbs", 454),
            ("2 st", 181),
        ] {
            assert_eq!(hundredths(Unit::Tonnes, text), Some(expected), "{text}");
        }
        assert_eq!(
            ["default", "0", "2 t"].map(|text| Unit::Metres.read(text)),
            [None; 3]
        );
    }

    #[test]
    fn durations_are_read_in_each_notation() {
        for text in [
            "01:30",
            "1:30:00",
            "90",
            "1 h 30 min",
            "1h30",
            "PT1H30M",
            "1.5 hours",
        ] {
            assert_eq!(duration(text), Some(5400.0), "{text}");
        }
        assert_eq!(duration("P1DT2H"), Some(93_600.0));
        assert_eq!(
            ["soon", "0", "1:2:3:4", "10-15", ""].map(duration),
            [None; 5]
        );
    }
}
